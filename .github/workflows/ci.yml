name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - name: Download the official Electron, or fail
        run: npx install-electron
      - if: runner.os == 'Linux'
        name: Allow the user namespaces that Chromium's sandbox needs
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - if: runner.os == 'Linux'
        run: .ci/run
      - if: runner.os != 'Linux'
        run: npm test
      - run: npm run test:slow

  licences:
    if: startsWith(github.ref, 'refs/tags/v')
    runs-on: ubuntu-latest
    steps:
      - name: Gather the licence texts of Postgres and its libraries, which macOS and Windows do not have
        run: |
          packages=(libpq5 libsasl2-2 libxml2 libxslt1.1 libossp-uuid16 libkrb5-3 libedit2 gettext-base)
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends "${packages[@]}"
          mkdir share
          cd /usr/share
          cp --parents --dereference common-licenses/* "$GITHUB_WORKSPACE/share"
          find -L doc -maxdepth 2 -type f -name copyright -exec cp --parents -t "$GITHUB_WORKSPACE/share" {} +
      - uses: actions/upload-artifact@v4
        with: { name: licences, path: share, if-no-files-found: error }

  package:
    needs: [test, licences]
    strategy:
      matrix:
        # npm installs only the Postgres of the machine's own processor, so each kind of Mac builds its own package.
        os: [ubuntu-latest, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run: { shell: bash }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - name: The tag names the version in package.json
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm ci
      - uses: actions/download-artifact@v4
        with:
          name: licences
          path: ${{ runner.temp }}/share
      - run: npm run package -- --release
        env:
          TAGWELL_LICENCE_FOLDER: ${{ runner.temp }}/share
      - uses: actions/upload-artifact@v4
        with:
          name: package-${{ runner.os }}-${{ runner.arch }}
          path: |
            dist/tagwell-*
            !dist/*.blockmap
          if-no-files-found: error

  release:
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { pattern: package-*, path: packages, merge-multiple: true }
      - run: gh release create "$GITHUB_REF_NAME" packages/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
