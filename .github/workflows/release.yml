# Builds and smoke-tests the installers. A tag such as v1.2.0 also puts them in a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A Linux bundle runs on systems as new as the one that built it, so this is the oldest for Qt.
          - { os: ubuntu-22.04, program: dist/rfgui/rfgui }
          - { os: windows-2022, program: dist/rfgui/rfgui.exe }
          - { os: macos-15, program: dist/rfgui.app/Contents/MacOS/rfgui }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: python -c 'import os, rfgui; assert os.environ["GITHUB_REF_NAME"] == "v" + rfgui.__version__'
      - name: Install Qt's libraries and a virtual screen
        if: runner.os == 'Linux'
        run: |
          qt=$(python -c 'from rfgui.cli.desktop import X11, EVERY_PLATFORM; print(*(n.debian for n in X11 + EVERY_PLATFORM))')
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends $qt debootstrap debian-archive-keyring xdotool xvfb
      - name: Install Inno Setup
        if: runner.os == 'Windows'
        run: choco install innosetup --no-progress --yes
      - name: Build
        env:
          RFGUI_MAINTAINER: ${{ vars.RFGUI_MAINTAINER }}
        run: python run.py installer
      - name: Smoke-test, with the real recordings in the rf package
        run: |
          python -m pip install --no-deps --constraint constraints.txt --target build/peer rf
          python packaging/smoke_test.py ${{ matrix.program }} --recordings build/peer/rf/example
      - name: Install the .deb into a clean Debian
        if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" packaging/test-in-clean-debian.sh dist/*.deb build/peer/rf/example
      - uses: actions/upload-artifact@v4
        with:
          name: installers-${{ runner.os }}
          if-no-files-found: error
          compression-level: 0
          path: |
            dist/*.deb
            dist/*.tar.gz
            dist/*-setup.exe
            dist/*.zip
            dist/*.dmg

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum rfgui* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes rfgui* SHA256SUMS
