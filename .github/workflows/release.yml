# npm trusts this workflow by the name of its file.
name: release
on:
  push:
    tags: ["v*"]

permissions:
  contents: read

concurrency: release-${{ github.ref }}

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {
              os: ubuntu-24.04,
              own: linux-x64,
              others: linux-x64-fast,
              runs: linux-x64 linux-x64-fast,
            }
          - {
              os: ubuntu-24.04-arm,
              own: linux-arm64,
              others: linux-arm64-fast,
              runs: linux-arm64 linux-arm64-fast,
            }
          - { os: macos-26, own: darwin-arm64, runs: darwin-arm64 }
          - { os: macos-26-intel, own: darwin-x64, runs: darwin-x64 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      # On Linux this refuses an addon that needs more than glibc 2.17. On macOS it signs the binary ad hoc.
      - run: npm run release -- ${{ matrix.own }} ${{ matrix.others }}
      - name: Unpack each archive that runs here, and search with it
        env:
          RUNS: ${{ matrix.runs }}
        run: |
          for target in $RUNS; do
            folder=$(mktemp -d)
            tar -xzf "release/tsfind-${GITHUB_REF_NAME#v}-$target.tar.gz" -C "$folder" --strip-components=1
            if [ "$RUNNER_OS" = macOS ]; then codesign --verify "$folder/tsfind"; fi
            "$folder/tsfind" src -r --ext .c --engine native --quiet
          done
      # An addon ships only after the suite has passed with it on its own system.
      - name: Run the quick suite with the addon
        run: |
          if [ "$RUNNER_OS" = Linux ]; then sudo env "PATH=$PATH" npm test; else npm test; fi
      # Bun's compiler is experimental, so a fast binary ships only after the suite has passed on it.
      - name: Run the whole suite on the fast binary
        if: runner.os == 'Linux'
        run: |
          folder=$(mktemp -d)
          chmod a+rx "$folder"
          cp release/tsfind-*-fast/tsfind "$folder"
          sudo env "PATH=$PATH" "TEST_BIN=$folder" TEST_FAST=1 TEST_ENGINES=native npm run test:all
      - name: Gather the addon and the archives
        run: |
          mkdir out
          cp dist/native/${{ matrix.own }}.node out
          find release -maxdepth 1 -type f -name 'tsfind-*' -exec cp {} out ';'
      - uses: actions/upload-artifact@v7
        with:
          name: build-${{ matrix.own }}
          path: out
          overwrite: true

  # zig builds these on Linux. The next two jobs test each addon on its own system.
  cross-build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
          post-cleanup: none
      - name: Build the addons for musl and Windows, and the binary for Windows
        run: |
          micromamba create -q -y -p "$RUNNER_TEMP/zig" --override-channels -c conda-forge zig=0.15.2
          export PATH=$PATH:$RUNNER_TEMP/zig/bin
          npm run release -- win-x64
          mkdir out
          cp dist/native/{linux-{x64,arm64}-musl,win32-x64}.node release/tsfind-*-win-x64.zip out
      - uses: actions/upload-artifact@v7
        with:
          name: build-cross
          path: out
          overwrite: true

  test-windows:
    needs: cross-build
    runs-on: windows-2025
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/download-artifact@v8
        with:
          name: build-cross
          path: release
      # vitest is started directly, because `npm test` would try to compile the addon again.
      - name: Run the quick suite with the addon, and compare the engines of the binary
        env:
          TEST_ENGINES: native portable
          TEST_MEMORY: ${{ runner.temp }} # On another drive, for moves between devices.
        run: |
          npm run build
          cp release/win32-x64.node dist/native
          npx vitest run --mode quick
          unzip -jq release/tsfind-*-win-x64.zip '*/tsfind.exe' -d release/binary
          TEST_BIN=$(cygpath -am release/binary) npx vitest run test/read/engines-agree

  test-musl:
    needs: cross-build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, addon: linux-x64-musl }
          - { os: ubuntu-24.04-arm, addon: linux-arm64-musl }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: build-cross
          path: release
      # The tests use GNU's programs as judges, and make mounts.
      - name: Run the quick suite with the addon, on Alpine
        env:
          ADDON: ${{ matrix.addon }}
        run: |
          docker run --rm --privileged -e ADDON -v "$PWD:/project" -w /project node:24-alpine sh -ec '
            apk add bash build-base coreutils findutils git grep linux-headers perl sed strace tzdata util-linux setpriv
            npm run build
            cp "release/$ADDON.node" dist/native
            npx vitest run --mode quick'

  # A job of its own, so that no build tool runs with the right to publish.
  pack:
    needs: [build, test-windows, test-musl]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/download-artifact@v8
        with:
          pattern: build-*
          path: release
          merge-multiple: true
      # npm refuses a trusted publish unless the package names this repository.
      - name: Pack, with the addons that were built above
        run: |
          npm run build
          mv release/*.node dist/native
          npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
          npm run build
          npm pack --ignore-scripts --pack-destination release
          node scripts/postpack.mjs release
          cd release
          sha256sum tsfind-* > SHA256SUMS
          cp ../CHANGELOG.md .
      - uses: actions/upload-artifact@v7
        with:
          name: release
          path: release
          overwrite: true

  attach:
    needs: pack
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: release
      # The release stays a draft until it is whole. SHA256SUMS goes last, and so marks that.
      - name: Make the release, or finish it
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          tag=$GITHUB_REF_NAME
          gh release view "$tag" > /dev/null || gh release create "$tag" --draft --verify-tag --notes-file CHANGELOG.md
          attached=$(gh release view "$tag" --json assets --jq '.assets[] | select(.state == "uploaded") | .name')
          if ! grep -qx SHA256SUMS <<< "$attached"; then
            gh release upload "$tag" --clobber tsfind-*
            gh release upload "$tag" --clobber SHA256SUMS
          fi
          gh release edit "$tag" --draft=false

  publish:
    needs: pack
    runs-on: ubuntu-24.04
    permissions:
      id-token: write
    steps:
      # Trusted publishing needs npm 11.5.1, which is newer than that of Node 22.
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/download-artifact@v8
        with:
          name: release
      # Comparing the repository keeps somebody else's package of this name from passing for ours.
      - name: Publish to npm, unless this version is there
        run: |
          version=${GITHUB_REF_NAME#v}
          published_from=$(npm view "tsfind@$version" repository.url 2> /dev/null || true)
          if [ "$published_from" != "git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git" ]; then
            npm publish "./tsfind-$version.tgz"
          fi
