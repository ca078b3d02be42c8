name: test
on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
          post-cleanup: none
      # As root, for the mounts.
      - run: git config --global --add safe.directory '*' && sudo env "PATH=$PATH" "HOME=$HOME" .ci/run

  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - if: runner.os == 'Windows'
        uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
          post-cleanup: none
      - name: Install zig, which compiles the addon on Windows
        if: runner.os == 'Windows'
        shell: bash
        run: |
          micromamba create -q -y -p "$RUNNER_TEMP/zig" --override-channels -c conda-forge zig=0.15.2
          dirname "$(find "$RUNNER_TEMP/zig" -name zig.exe | head -1)" >> "$GITHUB_PATH"
      - run: npm test
