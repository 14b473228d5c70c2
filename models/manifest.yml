# casm-bmc batch models/manifest.yml
version: 1
defaults:
  timeout: 120
jobs:
  - { spec: peterson.casm, command: prove, expect: proved }
  - { spec: racy_lock.casm, expect: violated }
  - { spec: philosophers.casm, command: prove, options: [--property, invariant], expect: proved }
  - { spec: philosophers.casm, name: philosophers-starve, expect: violated }
  - { spec: philosophers.casm, name: philosophers-deadlock, options: [--deadlock], expect: violated }
  - { spec: alternating_bit.casm, command: prove, expect: proved }
  - { spec: token_ring.casm, command: prove, expect: proved }
  - { spec: cache_coherence.casm, command: prove, expect: proved }
  - { spec: elevator.casm, command: prove, expect: proved }
  - { spec: water_tank.casm, bound: 30, expect: violated }
  - { spec: bank.casm, expect: violated }
  - { spec: processor.casm, bound: 10, expect: safe }
  - { spec: euclid.casm, bound: 2, expect: safe }
  - { spec: binary_search.casm, expect: violated }
  - { spec: raft.casm, command: prove, expect: proved }
  - { spec: sliding_window.casm, command: prove, expect: proved }
  - { spec: treiber.casm, command: prove, expect: proved }
  - { spec: snapshot.casm, command: prove, expect: proved }
  - { spec: ticket_lock.casm, command: prove, expect: proved }
  - { spec: baton.casm, command: prove, expect: proved }
  - spec: ricart_agrawala.casm
    command: prove
    options: [--assume, "forall a in Agent holds highest( a ) <= 6"]
    expect: proved
  - { spec: courier_1_ground.casm, command: prove, expect: proved }
  - { spec: courier_2_handshake.casm, command: prove, refines: courier_1_ground.casm, expect: proved }
  - spec: courier_3_wires.casm
    command: prove
    refines: courier_2_handshake.casm
    map: { posted: outbox, delivered: inbox }
    expect: proved
  - { spec: wren_isa.casm, command: prove, expect: proved }
  - { spec: wren_maximum.casm, command: prove, expect: proved }
  - { spec: wren_average.casm, command: prove, expect: proved }
  - { spec: wren_pipeline.casm, command: prove, refines: wren_isa.casm, expect: proved }
