name: Nightly check of the models

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: scripts/install-packages test
      - run: cmake --workflow --preset program && cpack --config build/CPackConfig.cmake -B packages
      - uses: actions/upload-artifact@v4
        with: { name: package, path: packages/*.deb }

  shard:
    needs: package
    runs-on: ubuntu-latest
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { name: package }
      - run: apt-get update && apt-get install -y ./casm-bmc_*.deb
      - run: casm-bmc batch models/manifest.yml --shard ${{ matrix.shard }}/${{ strategy.job-total }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: casm-bmc-results

  merge:
    needs: [package, shard]
    if: always() && needs.package.result == 'success'
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/download-artifact@v4
        with: { name: package }
      - uses: actions/download-artifact@v4
        with: { pattern: shard-*, path: casm-bmc-results, merge-multiple: true }
      - run: apt-get update && apt-get install -y ./casm-bmc_*.deb
      - run: casm-bmc merge casm-bmc-results/shard-* --markdown "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: results, path: casm-bmc-results }
