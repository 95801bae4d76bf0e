# The repository variable REFERENCE_DATA_URL names a .tar.gz of the reference data: see docs/reference-data.md.
# Without it, the checks that need no data run, and the job's name and a warning say so.
name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  check:
    name: ${{ vars.REFERENCE_DATA_URL && 'All checks' || 'Checks that need no reference data' }}
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      image: node:20-bookworm
      # Tests kill processes, and something must reap their children.
      options: --init
    defaults:
      run:
        shell: bash
    env:
      REFERENCE_DATA_URL: ${{ vars.REFERENCE_DATA_URL }}
      VERDIGRID_TEST_DATA: /tmp/reference-data
      VERDIGRID_WITHOUT_DATA: ${{ vars.REFERENCE_DATA_URL && '0' || '1' }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false

      # The container runs as root, the checkout has another owner, and .ci/check-package clones it.
      - name: Let git read the checkout
        run: |
          git config --system --add safe.directory "$GITHUB_WORKSPACE"
          git config --system --add safe.directory "$GITHUB_WORKSPACE/.git"

      # A URL may be too long for a cache key, or hold a comma.
      - name: Name the reference data's cache
        id: data
        if: env.REFERENCE_DATA_URL != ''
        run: echo "key=reference-data-$(sha256sum <<<"$REFERENCE_DATA_URL" | cut -c 1-64)" >>"$GITHUB_OUTPUT"

      - uses: actions/cache@v5
        id: cache
        if: env.REFERENCE_DATA_URL != ''
        with:
          path: ${{ env.VERDIGRID_TEST_DATA }}
          key: ${{ steps.data.outputs.key }}

      - name: Download the reference data
        if: env.REFERENCE_DATA_URL != '' && steps.cache.outputs.cache-hit != 'true'
        run: |
          curl --fail --silent --show-error --location --retry 3 --output /tmp/reference-data.tar.gz "$REFERENCE_DATA_URL"
          mkdir -p "$VERDIGRID_TEST_DATA"
          tar --extract --no-same-owner --file /tmp/reference-data.tar.gz --directory "$VERDIGRID_TEST_DATA"

      - name: Warn that the reference data is missing
        if: env.REFERENCE_DATA_URL == ''
        run: echo "::warning title=Incomplete checks::REFERENCE_DATA_URL is not set, so the package check and the suites on real data are skipped. See docs/reference-data.md."

      - run: .ci/run
