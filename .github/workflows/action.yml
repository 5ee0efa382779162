# Runs action.yml as a user's job would.
name: Action

on:
  pull_request:
    paths: [action.yml, .github/workflows/action.yml]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  validate:
    strategy:
      matrix:
        runner: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: ./
        with:
          paths: docs/samples/trial.json
          args: --profile single-study-evidence --deny-warnings
