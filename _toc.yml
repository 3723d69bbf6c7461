format: jb-book
root: book/index
parts:
  - caption: The idea
    numbered: 1
    chapters:
      - file: book/01-question
      - file: book/02-naive
      - file: book/03-blur
  - caption: The estimator
    numbered: 1
    chapters:
      - file: book/04-svd
      - file: book/05-cutoff
      - file: book/06-publication-bias
      - file: book/07-inference
  - caption: The evidence
    numbered: 1
    chapters:
      - file: book/08-simulations
      - file: book/09-economics
      - file: book/10-many-labs
  - caption: Going further
    numbered: 1
    chapters:
      - file: book/11-sharper
      - file: book/12-your-data
      - file: book/13-wrong-model
  - caption: Optional further study
    numbered: 1
    chapters:
      - file: book/14-known-answer
      - file: book/15-larger-studies
      - file: book/16-which-studies
  - caption: The ending
    chapters:
      - file: book/what-to-believe
  - caption: Try it
    chapters:
      - file: book/playground
      - file: book/template
  - caption: For teachers
    chapters:
      - file: book/teaching
      - file: book/assignment
      - file: book/protocol
  - caption: Reference
    chapters:
      - file: book/files
      - file: book/notation
      - file: book/theorems
      - file: book/differences
      - file: book/benchmarks
      - file: book/api
      - file: book/source
      - file: book/references
