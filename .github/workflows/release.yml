name: release
on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-22.04, targets: linux-x64 win-x64, own: linux-x64 }
          - { os: ubuntu-22.04-arm, targets: linux-arm64, own: linux-arm64 }
          - { os: macos-latest, targets: darwin-arm64, own: darwin-arm64 }
          - { os: macos-15-intel, targets: darwin-x64, own: darwin-x64 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      # On macOS this also signs the binary ad hoc.
      - run: npm run release -- ${{ matrix.targets }}
      - if: runner.os == 'macOS'
        run: codesign --verify release/*-${{ matrix.own }}/tsfind
      - run: release/*-${{ matrix.own }}/tsfind src -r --ext .c --engine native --quiet
      - run: mkdir out && cp dist/native/${{ matrix.own }}.node out && find release -maxdepth 1 -type f -name 'tsfind-*' -exec cp {} out ';'
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.own }}
          path: out

  publish:
    needs: build
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/download-artifact@v4
        with:
          path: release
          merge-multiple: true
      - run: npm run build && mv release/*.node dist/native
      - name: Attach the archives
        working-directory: release
        run: sha256sum tsfind-* > SHA256SUMS && gh release create "$GITHUB_REF_NAME" --notes-file ../CHANGELOG.md tsfind-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
      - name: Publish to npm, with the addons that were built above
        run: |
          npm config set "$(npm config get registry | sed 's/^https://'):_authToken" "$NPM_TOKEN"
          npm publish --ignore-scripts
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
