format: jb-book
root: index
parts:
  - caption: Using lpmode
    chapters:
      - file: quickstart
      - file: own_data
      - file: screening
      - file: bumps
      - file: explorers
  - caption: The method
    chapters:
      - file: method_paper
      - file: method_auto
  - caption: The paper, rerun
    chapters:
      - file: scoreboard
      - file: acidity
      - file: gdp
      - file: cancer
      - file: asteroids
      - file: galaxies
      - file: chemistry
      - file: enzyme
      - file: stamps
      - file: mammals
      - file: simulation
      - file: differences
  - caption: Reference
    chapters:
      - file: peers
        sections:
          - file: accuracy
          - file: speed
      - file: api
      - file: data
      - file: architecture
