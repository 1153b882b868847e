name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: bash .ci/public

  # The rest of the tests need gcc and a POSIX shell.
  windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - run: cargo xtask gen --check
      - run: cargo test --workspace --exclude dsect
      - run: 'cargo test --package dsect --test suite -- generation:: corrections:: diagnostics::'

  least-rust:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        include:
          - { of: dsect, rust: "1.89" }
          - { of: output, rust: "1.83" }
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install ${{ matrix.rust }} --profile minimal
      - run: rustup run ${{ matrix.rust }} bash .ci/least ${{ matrix.of }}
