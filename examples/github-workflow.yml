# Replace OWNER with whoever hosts this repository.
name: LEDs
on: [push, pull_request]
jobs:
  leds:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: make traces # your simulation
      - uses: OWNER/ledscope@main
        with:
          traces: build/traces
          options: --deny warnings --report ledscope.html
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: ledscope
          path: ledscope.html
