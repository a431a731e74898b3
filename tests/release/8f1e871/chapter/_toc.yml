format: jb-book
root: book/welcome
parts:
  - caption: Mine
    chapters:
      - file: book/mine
