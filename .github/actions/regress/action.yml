name: Regression gate
description: >-
  Builds a base revision and the checked-out one, measures both in turns, and fails on a wrong answer,
  a changed search or a slowdown. It needs Linux, and Rust 1.95 or later.

inputs:
  build:
    description: >-
      The shell command that builds the solvers of `suite`. Leave it out for a crate that links
      microcp-bench: that crate then guards itself.
    default: ""
  suite:
    description: A suite's TOML file, or the name of one that is built into the crate
    default: regress
  package:
    description: That crate, if the workspace has several commands
    default: ""
  profile:
    description: The Cargo profile that builds it
    default: release
  base:
    description: >-
      The revision to compare with. By default, the branch that a pull request is for, or the commit
      before a push.
    default: ""
  options:
    description: More options for `regress`, with spaces between them
    default: --if-possible
  working-directory:
    description: Where to build and run, and where `suite` starts from
    default: .

outputs:
  report:
    description: The folder with comparison.md and comparison.json
    value: ${{ steps.gate.outputs.report }}

runs:
  using: composite
  steps:
    # Hosted runners have no hardware counters.
    - name: Install valgrind
      shell: bash
      run: |
        command -v valgrind && exit
        sudo=$(command -v sudo || true)
        $sudo apt-get update -qq
        $sudo apt-get install -y -qq --no-install-recommends valgrind
    - name: Compare with the base
      id: gate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      run: '"$GITHUB_ACTION_PATH/run"'
      env:
        INPUT_BUILD: ${{ inputs.build }}
        INPUT_SUITE: ${{ inputs.suite }}
        INPUT_PACKAGE: ${{ inputs.package }}
        INPUT_PROFILE: ${{ inputs.profile }}
        INPUT_OPTIONS: ${{ inputs.options }}
        INPUT_BASE: ${{ inputs.base || github.event.pull_request.base.sha || github.event.merge_group.base_sha || github.event.before }}
