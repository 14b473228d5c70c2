version: 1
defaults:
  timeout: 60
  memory: 4000
jobs:
  - spec: sample.casm
    name: faulty
    bound: 5
    options: [--invariant, seen != true, --assume, ready]
    expect: violated
  - spec: sample.casm
    name: sound
    command: prove
    expect: proved
