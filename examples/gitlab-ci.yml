# Set LEDSCOPE_GIT to this repository's URL. The traces come from an earlier job's artifacts.
ledscope:
  image: rust:1.95-bookworm
  cache:
    key: ledscope
    paths: [.ledscope/]
  script:
    - cargo install --locked --root .ledscope --git "$LEDSCOPE_GIT" ledscope
    - .ledscope/bin/ledscope check build/traces --format junit --report ledscope.html > ledscope.xml
  artifacts:
    when: always
    paths: [ledscope.html]
    reports:
      junit: ledscope.xml
