% Lets kutta run your stepper. Save this as probe.m, and run one of:
%   kutta probe -- octave --quiet --eval probe
%   kutta probe -- matlab -nodisplay -nosplash -r "probe, exit"
function probe()
  while true
    try
      line = input('', 's');
    catch
      return  % The input has ended.
    end
    if ~strncmp(line, 'step', 4), return, end
    numbers = sscanf(line(5:end), '%f');
    [y, estimate] = take_step(numbers(1), numbers(2), numbers(4:end));
    if ~isempty(estimate), print_numbers('estimate', estimate); end
    print_numbers('y', y);
  end
end

function print_numbers(word, x)
  fprintf('%s%s\n', word, sprintf(' %.17g', x));
  if exist('OCTAVE_VERSION', 'builtin'), fflush(stdout); end
end

% The right-hand side. kutta supplies its values.
function dydt = f(t, y)
  print_numbers('f', [t; y(:)]);
  dydt = sscanf(input('', 's'), '%f');
end

% Returns the result of one step, and the error estimate or [].
% y is a column, and its length may change from one step to the next.
function [y, estimate] = take_step(t, h, y)
  % BEGIN YOUR CALL. This example is Heun's method.
  k1 = f(t, y);
  k2 = f(t + h, y + h * k1);
  y = y + h * (k1 + k2) / 2;
  estimate = h * (k2 - k1) / 2;
  % END YOUR CALL
end
