# Tests and builds on each system. For a tag such as v0.1.0, the results go into a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  application:
    strategy:
      fail-fast: false
      matrix:
        # A Linux build runs only on systems at least as new as the one that made it.
        os: [ubuntu-22.04, windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 75
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12" # The newest for which python-rtmidi has wheels.
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y libegl1 libgl1 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 \
            libxcb-shape0 libxkbcommon-x11-0 poppler-utils x11-xkb-utils xdotool xvfb
      - if: runner.os == 'Windows'
        run: choco install nsis --no-progress
      - name: Build
        run: ${{ runner.os == 'Linux' && 'xvfb-run' || '' }} python installer/build.py
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: dist/
          if-no-files-found: error
      - name: Test
        run: python run.py test

  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { python: "3.11", versions: lowest }
          - { python: "3.x", versions: highest }
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: sudo apt-get update && sudo apt-get install -y libegl1 libgl1 poppler-utils
      - run: .ci/versions ${{ matrix.versions }} -n auto
      - if: matrix.versions == 'highest'
        run: python -m pip wheel --no-deps --wheel-dir dist .
      - if: matrix.versions == 'highest'
        uses: actions/upload-artifact@v4
        with:
          name: wheel
          path: dist/

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [application, package]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
