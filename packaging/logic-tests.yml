# A GitHub Actions workflow for the repository of a PLC project. Copy it to .github/workflows, and
# set the repository's variables DINRAIL_GIT and DINRAIL_COMMIT to the dinrail that it is to use.
name: Logic tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4

      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/dinrail
          key: dinrail-${{ runner.os }}-${{ vars.DINRAIL_COMMIT }}

      - name: Install dinrail
        if: steps.cache.outputs.cache-hit != 'true'
        env:
          SOURCE: ${{ vars.DINRAIL_GIT }}
          COMMIT: ${{ vars.DINRAIL_COMMIT }}
        run: cargo install --locked --git "$SOURCE" --rev "$COMMIT" dinrail

      - name: Run the scenarios
        run: dinrail test tests/*.test.toml --junit junit.xml --lcov coverage.lcov

      - name: Keep the results
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: logic-tests
          path: |
            junit.xml
            coverage.lcov
