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
      - run: rustup default 1.95
      - uses: ./.github/actions/regress
        id: gate
        with:
          package: microcp-bench
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: regress
          path: |
            ${{ steps.gate.outputs.report }}
            target/regress/results

  # The solvers build everywhere, and the harness says what it needs.
  elsewhere:
    strategy:
      matrix:
        os: [macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - run: cargo build --locked
      - run: target/debug/fzn-microcp flatzinc/tests/samples/cakes.fzn | grep '=========='
      - run: (target/debug/microcp-bench || true) 2>&1 | grep 'needs Linux'
