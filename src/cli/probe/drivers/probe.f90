! Lets kutta run your stepper:  gfortran probe.f90 -o probe && kutta probe -- ./probe
module kutta_probe
  use, intrinsic :: iso_fortran_env, only: dp => real64, output_unit
  implicit none
contains

  subroutine print_numbers(word, x)
    character(*), intent(in) :: word
    real(dp), intent(in) :: x(:)
    write (output_unit, '(a, *(1x, es25.17e3))') word, x
    flush (output_unit)
  end subroutine

  ! The right-hand side. kutta supplies its values.
  subroutine f(t, y, dydt)
    real(dp), intent(in) :: t, y(:)
    real(dp), intent(out) :: dydt(:)
    call print_numbers('f', [t, y])
    read (*, *) dydt
  end subroutine

  ! Overwrites y with the result of one step. The error estimate may stay unallocated.
  ! The size of y may change from one step to the next.
  subroutine step(t, h, y, estimate)
    real(dp), intent(in) :: t, h
    real(dp), intent(inout) :: y(:)
    real(dp), allocatable, intent(out) :: estimate(:)
    ! BEGIN YOUR CALL. This example is Heun's method.
    real(dp) :: k1(size(y)), k2(size(y))
    call f(t, y, k1)
    call f(t + h, y + h*k1, k2)
    y = y + h*(k1 + k2)/2
    estimate = h*(k2 - k1)/2
    ! END YOUR CALL
  end subroutine

end module

program probe
  use kutta_probe
  implicit none
  real(dp) :: t, h, y(10000)
  real(dp), allocatable :: estimate(:)
  character(4) :: word
  integer :: n, status
  do
    read (*, *, iostat=status) word, t, h, n, y(1:n)
    if (status /= 0) exit
    call step(t, h, y(1:n), estimate)
    if (allocated(estimate)) call print_numbers('estimate', estimate)
    call print_numbers('y', y(1:n))
  end do
end program
