- id: kutta
  name: kutta scan
  description: Checks the Runge-Kutta methods in the source, and the claims in kutta.toml.
  language: rust
  entry: kutta scan
  # To scan less, give other paths as `args`.
  args: ["."]
  # A scan that finds no method fails, so it cannot be limited to the files of a commit. It must
  # also run for a commit that only deletes a table.
  pass_filenames: false
  always_run: true
