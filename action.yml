name: ebm-validate
description: Validate FHIR resources, and show each finding on its line of the pull request
branding:
  icon: check-circle
  color: blue

inputs:
  paths:
    description: The files and folders to validate, one on each line
    default: .
  args:
    description: Further flags, separated by white space, such as --check-references --deny-warnings
    default: ""
  format:
    description: The form of the report
    default: github

runs:
  using: composite
  steps:
    - name: Identify the source
      id: source
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        hash=$(find Cargo.toml Cargo.lock build.rs grammar profiles src -type f -print0 | LC_ALL=C sort -z |
          xargs -0 cat | git hash-object --stdin)
        echo "key=ebm-validate-${ImageOS:-$RUNNER_OS}-$RUNNER_ARCH-$hash" >>"$GITHUB_OUTPUT"

    - name: Restore the binary
      id: cache
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/ebm-validate
        key: ${{ steps.source.outputs.key }}

    - name: Build
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        rust=$(sed -n 's/^rust-version = "\(.*\)".*/\1/p' Cargo.toml)
        rustup toolchain install "$rust" --profile minimal --no-self-update
        cargo "+$rust" install --locked --path . --root "$RUNNER_TEMP/ebm-validate" \
          --target-dir "$RUNNER_TEMP/ebm-validate-build"

    # Saved at once, since a job that finds errors fails, and a failed job saves no cache.
    - name: Save the binary
      if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/ebm-validate
        key: ${{ steps.source.outputs.key }}

    - name: Validate
      shell: bash
      env:
        PATHS: ${{ inputs.paths }}
        ARGS: ${{ inputs.args }}
        FORMAT: ${{ inputs.format }}
      run: |
        echo "$RUNNER_TEMP/ebm-validate/bin" >>"$GITHUB_PATH"
        read -r -a flags <<<"${ARGS//$'\n'/ }"
        paths=()
        while read -r path; do
          if [[ -n $path ]]; then paths+=("$path"); fi
        done <<<"$PATHS"
        summary="$RUNNER_TEMP/ebm-validate-summary.md"
        rm -f "$summary"
        status=0
        "$RUNNER_TEMP/ebm-validate/bin/ebm-validate" --format "$FORMAT" --report "markdown=$summary" \
          "${flags[@]}" -- "${paths[@]}" || status=$?
        if [[ -f $summary ]]; then cat "$summary" >>"$GITHUB_STEP_SUMMARY"; fi
        exit "$status"
