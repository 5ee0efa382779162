# Builds and tests the wheels and binaries. For a tag, it also drafts a release that holds them.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  # The oldest macOS that has both kinds of processor. Without it, C code is built for the runner's own.
  MACOSX_DEPLOYMENT_TARGET: "11.0"
  # Fat LTO, which a build from source does without.
  MATURIN_PEP517_ARGS: --profile dist

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    # An old glibc, so that what is built runs on most distributions.
    container: ${{ matrix.container }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - platform: linux-x86_64
            runner: ubuntu-24.04
            container: quay.io/pypa/manylinux_2_28_x86_64
          - platform: linux-aarch64
            runner: ubuntu-24.04-arm
            container: quay.io/pypa/manylinux_2_28_aarch64
          - platform: macos-x86_64
            runner: macos-15-intel
          - platform: macos-aarch64
            runner: macos-15
          - platform: windows-x86_64
            runner: windows-2025
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: dtolnay/rust-toolchain@stable
      - if: ${{ !matrix.container }}
        uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - if: matrix.container
        name: Use the container's Python, and its tag
        run: |
          echo /opt/python/cp312-cp312/bin >>"$GITHUB_PATH"
          echo "MATURIN_PEP517_ARGS=$MATURIN_PEP517_ARGS --compatibility manylinux_2_28" >>"$GITHUB_ENV"

      - name: Build the wheel
        run: python -m pip wheel . --no-deps --wheel-dir dist --verbose
      - name: Test it
        run: |
          python -m pip install dist/*.whl pytest
          python -m pytest
      - name: Pack its binary
        env:
          NAME: ebm-validate-${{ matrix.platform }}
        run: |
          python -m zipfile --extract dist/*.whl unpacked
          mkdir "$NAME"
          install -m 755 unpacked/*.data/scripts/* "$NAME"
          cp README.md LICENSE-* "$NAME"
          if [[ $RUNNER_OS == Windows ]]; then
            python -m zipfile --create "dist/$NAME.zip" "$NAME"
          else
            tar -czf "dist/$NAME.tar.gz" "$NAME"
          fi
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.platform }}
          path: dist

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: dtolnay/rust-toolchain@stable
      - if: github.ref_type == 'tag'
        name: Compare the tag with the version
        run: |
          version=$(cargo pkgid | sed 's/.*[#@]//')
          if [[ $GITHUB_REF_NAME != "v$version" ]]; then
            echo "::error::the tag is $GITHUB_REF_NAME, but the version in Cargo.toml is $version"
            exit 1
          fi
      - run: pipx run build --sdist
      - uses: actions/upload-artifact@v6
        with:
          name: source
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: [build, source]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - name: Draft the release
        working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          flags=(--draft --verify-tag --generate-notes)
          if [[ $GITHUB_REF_NAME == *-* ]]; then flags+=(--prerelease); fi
          sha256sum -- * >../SHA256SUMS
          gh release create "$GITHUB_REF_NAME" "${flags[@]}" ./* ../SHA256SUMS
