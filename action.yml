name: ledscope
description: Check traces of LED drivers against their datasheet
inputs:
  traces:
    description: Files or folders, apart by blanks
    required: true
  options:
    description: More options for `ledscope check`, apart by blanks
    default: ""
runs:
  using: composite
  steps:
    - shell: bash
      run: cargo install --locked --path "$GITHUB_ACTION_PATH/crates/ledscope"
    # Through the environment, so that an input is never run as a command.
    - shell: bash
      env:
        TRACES: ${{ inputs.traces }}
        OPTIONS: ${{ inputs.options }}
      run: ledscope check --format github $OPTIONS -- $TRACES
