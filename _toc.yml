format: jb-book
root: book/welcome
parts:
  - caption: Start here
    chapters:
      - file: book/primer
      - file: book/which-method
  - caption: The five papers
    chapters:
      - file: book/synthesis
      - file: book/capon
      - file: book/selection
      - file: book/deconvolution
      - file: book/fda
  - caption: In practice
    chapters:
      - file: book/finding-sources
      - file: book/own-array
      - file: book/recordings
  - caption: The evidence
    chapters:
      - file: book/scorecard
      - file: book/errata
      - file: book/speed
  - caption: Manual
    chapters:
      - file: book/install
      - file: book/commands
      - file: book/formats
      - file: book/api
      - file: book/notation
      - file: book/add-a-paper
      - file: book/bibliography
