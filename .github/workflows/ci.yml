name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # This clone is shallow, so the script leaves the regression gate to the next job.
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - run: .ci/run

  regress:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: rustup default 1.95
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq --no-install-recommends valgrind
      - run: make regress BASE="$BASE" REGRESS_FLAGS=--if-possible
        env:
          # A pull request is checked out as a merge, whose first parent is the branch it is for.
          BASE: ${{ github.event_name == 'pull_request' && 'HEAD^' || github.event.before }}
      - name: Show the comparison
        if: ${{ !cancelled() && hashFiles('target/regress/comparison.md') != '' }}
        run: cat target/regress/comparison.md >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: regress
          path: |
            target/regress/comparison.*
            target/regress/results
