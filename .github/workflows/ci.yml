name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
env:
  # `cargo xtask released` reads this version's rustdoc JSON. It overrides rust-toolchain.toml.
  RUSTUP_TOOLCHAIN: 1.95.0
jobs:
  ci:
    name: Tests, lints and timing curves
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - uses: actions/cache@v4
        with:
          path: target
          key: ${{ runner.os }}-${{ env.RUSTUP_TOOLCHAIN }}-${{ hashFiles('Cargo.lock') }}
      - run: .ci/run
  wheel:
    name: The wheel for manylinux_2_28
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo xtask wheel
