# An Earth-observation satellite, from launch to re-entry, with illustrative figures.
# Every section is optional: keep those that your question needs, and you get those analyses.
format: 1
name: Earth observer

spacecraft: {mass: 850 kg}            # the cross-section is measured from the shapes

phases:
  - name: operations
    start: 2027-03-01
    duration: 5 yr
    orbit: {altitude: 700 km, inclination: 98.2 deg}
    attitude: earth                   # +x along the velocity, +y starboard, +z nadir

environment: {debris: catalogue, meteoroids: grun, min_diameter: 0.1 mm}

walls:                                # layers run from the outside in
  panel:
    layers:
      - {material: al-2024-t3, thickness: 0.8 mm}
      - {honeycomb: 25 mm}
      - {material: al-2024-t3, thickness: 0.8 mm}
  wing:
    layers:
      - {material: cfrp, thickness: 0.3 mm}
      - {honeycomb: 20 mm}
      - {material: cfrp, thickness: 0.3 mm}
  tank-shell: {layers: [{material: ti-6al-4v, thickness: 1 mm}]}
  baffle: {layers: [{material: al-6061-t6, thickness: 1.5 mm}]}
  battery-case: {layers: [{material: al-7075-t6, thickness: 1.5 mm}]}
  power-case: {layers: [{material: al-6061-t6, thickness: 2 mm}]}
  computer-case: {layers: [{material: al-6061-t6, thickness: 2 mm}]}
  recorder-case: {layers: [{material: al-6061-t6, thickness: 2 mm}]}
  radio-case: {layers: [{material: al-6061-t6, thickness: 2 mm}]}
  wheel-housing: {layers: [{material: al-7075-t6, thickness: 1.5 mm}]}
  tracker-case: {layers: [{material: al-6061-t6, thickness: 0.5 mm}, {gap: 15 mm}, {material: al-7075-t6, thickness: 2 mm}]}

components:                           # each is said once: its place, wall, failure rate, resources and mass
  bus:
    shape: {box: [2 m, 1.5 m, 1.5 m]}
    wall: panel
    role: structure                   # it shields others, and a hole in it is no failure
    mass: 180 kg
  port-wing: &wing
    shape: {plate: [3.2 m, 1.3 m], at: [0 m, -2.7 m, 0 m]}
    tracks_sun: true
    wall: wing
    role: structure
    mass: 45 kg
  starboard-wing:
    <<: *wing                         # as the port wing, but for its place
    shape: {plate: [3.2 m, 1.3 m], at: [0 m, 2.7 m, 0 m]}
  tank:
    shape: {sphere: {diameter: 0.6 m}, at: [0.6 m, 0 m, 0 m]}
    wall: tank-shell
    failure_rate: 30 FIT              # a FIT is one failure in 1e9 hours
    supplies: {propellant: 75 kg}
    mass: 25 kg
    inside: bus                       # at re-entry, it is heated only once the bus has melted
  camera:
    shape: {cylinder: {diameter: 0.5 m, length: 1.1 m}, at: [-0.2 m, 0 m, 0.15 m]}
    wall: baffle
    failure_rate: 1200 FIT
    duty_cycle: 30 %
    uses: {power: 420 W}
    mass: 270 kg
  battery-1: &battery
    shape: {box: [0.35 m, 0.2 m, 0.25 m], at: [0.7 m, -0.6 m, 0.5 m]}
    wall: battery-case
    failure_rate: 400 FIT
    wear: {weibull: {scale: 12 yr, shape: 4}}
    mass: 35 kg
  battery-2:
    <<: *battery
    shape: {box: [0.35 m, 0.2 m, 0.25 m], at: [0.7 m, 0.6 m, 0.5 m]}
  power-unit:
    shape: {box: [0.4 m, 0.2 m, 0.3 m], at: [0 m, -0.6 m, 0.4 m]}
    wall: power-case
    failure_rate: 150 FIT
    mass: 30 kg
  computer-1: &computer
    shape: {box: [0.15 m, 0.25 m, 0.25 m], at: [0.75 m, 0.3 m, -0.55 m]}
    wall: computer-case
    failure_rate: 1500 FIT
    uses: {power: 35 W}
    mass: 12 kg
  computer-2:                         # right behind the first: one particle can take both
    <<: *computer
    shape: {box: [0.15 m, 0.25 m, 0.25 m], at: [0.55 m, 0.3 m, -0.55 m]}
  recorder:
    shape: {box: [0.3 m, 0.2 m, 0.25 m], at: [0 m, 0.6 m, 0.45 m]}
    wall: recorder-case
    failure_rate: 300 FIT
    uses: {power: 30 W}
    mass: 14 kg
  radio-1: &radio
    shape: {box: [0.25 m, 0.12 m, 0.2 m], at: [-0.7 m, -0.6 m, 0.55 m]}
    wall: radio-case
    failure_rate: 1100 FIT
    uses: {power: 120 W}
    mass: 10 kg
  radio-2:
    <<: *radio
    shape: {box: [0.25 m, 0.12 m, 0.2 m], at: [-0.7 m, 0.6 m, 0.55 m]}
  wheel-1: &wheel
    shape: {cylinder: {diameter: 0.3 m, length: 0.12 m}, at: [-0.75 m, -0.45 m, -0.55 m]}
    wall: wheel-housing
    failure_rate: 700 FIT
    wear: {weibull: {scale: 20 yr, shape: 3}}
    uses: {power: 40 W}
    mass: 15 kg
  wheel-2:
    <<: *wheel
    shape: {cylinder: {diameter: 0.3 m, length: 0.12 m}, at: [-0.85 m, 0 m, -0.4 m], rotate: {pitch: 90 deg}}
  wheel-3:
    <<: *wheel
    shape: {cylinder: {diameter: 0.3 m, length: 0.12 m}, at: [-0.7 m, 0.6 m, -0.45 m], rotate: {roll: 90 deg}}
  wheel-4:
    <<: *wheel
    shape: {cylinder: {diameter: 0.3 m, length: 0.12 m}, at: [-0.2 m, 0.5 m, -0.5 m], rotate: {pitch: 45 deg}}
  tracker-1: &tracker                 # the star trackers stand outside, on the zenith panel
    shape: {box: [0.12 m, 0.12 m, 0.16 m], at: [-0.7 m, -0.3 m, -0.83 m]}
    wall: tracker-case
    failure_rate: 1800 FIT
    uses: {power: 10 W}
    mass: 2 kg
  tracker-2:
    <<: *tracker
    shape: {box: [0.12 m, 0.12 m, 0.16 m], at: [-0.7 m, 0.3 m, -0.83 m]}
  port-array: &array                  # with no shape, a unit is never hit: an array outlives holes in its wing
    failure_rate: 150 FIT
    supplies: {power: {0 yr: 650 W, 5 yr: 570 W}}
  starboard-array: *array
  thruster:
    failure_rate: 900 FIT
    duty_cycle: 2 %
    uses: {propellant: 0.2 g}

blocks:
  batteries: {any: [battery-1, battery-2]}
  computers: {of: [computer-1, computer-2], need: 1, spares: standby, switch: 0.99}
  radios: {any: [radio-1, radio-2], common_cause: {beta: 5 %}}
  wheels: {of: [wheel-1, wheel-2, wheel-3, wheel-4], need: 3}
  trackers: {any: [tracker-1, tracker-2]}
  thrusters: {unit: thruster, count: 4, need: 3, spares: standby}

rules:                                # a name means "has failed"; CF is the chance that the rule fires
  - IF power-unit OR batteries OR computers OR radios THEN no-control
  - IF no-control OR tank OR thrusters THEN no-disposal
  - IF wheels THEN no-disposal CF 0.2           # the thrusters can usually point the burn
  - IF no-control OR tank OR wheels OR trackers OR camera OR recorder THEN no-mission

reliability:
  top: no-mission
  disposal: {needs: [no-disposal], probability: 0.9}

resources:
  power: {reserve: 150 W, shortfall: proportional}      # heaters take the reserve; with one wing, fewer images
  propellant: {consumed: true, drain: {0 yr: 0 kg, 5 yr: 8 kg}, reserve: disposal}

functions:                            # each succeeds after that long with that chance; the rest is failure
  command:                            # waits for the next ground pass
    needs: [radios, computers, power-unit, batteries]
    windows: [{from: 0 min, to: 10 min, outcomes: {2 min: 0.995}}]
    every: 198 min                    # every second orbit
    outside: wait
  point:
    configurations:                   # the first whose units all work applies
      - {needs: [wheels, trackers, thrusters, tank], outcomes: {3 min: 0.8, 5 min: 0.19}}
      - {needs: [trackers, thrusters, tank], outcomes: {12 min: 0.6}}
    reconfiguration: {coverage: 95 %, delay: 10 min}
  shoot: {needs: [camera, computers, recorder], outcomes: {2 min: 0.9}}
  image: {retry: shoot, attempts: 2, timeout: 99 min}   # again on the next orbit
  downlink:
    needs: [radios, computers]
    windows: [{from: 0 min, to: 10 min, outcomes: {6 min: 0.7, 8 min: 0.29}}]
    every: 198 min
    outside: wait
  deliver-image: {meets: [command, point, image, downlink]}

mission: {top: deliver-image, step: 1 min, deadline: 8 h, every: 1 d}

launch:                               # north from Kourou; the trajectory is computed, and illustrative
  duration: 3072 s
  instants: 300
  modes:                              # test evidence: incidents in so many missions' worth of testing
    avionics: {equivalent_missions: 2300, incidents: 1, stage: upper stage}
    roll-control: {equivalent_missions: 590, incidents: 1, stage: upper stage}
    first-stage-motor: {equivalent_missions: 1500, incidents: 1, to: 108 s, stage: first stage}
    separation: {tests: 3000, failures: 1, at: 110 s, stage: first stage}
    second-stage-motor: {equivalent_missions: 2000, incidents: 1, from: 112 s, to: 189 s, stage: second stage}
    third-stage-motor: {equivalent_missions: 1500, incidents: 1, from: 215 s, to: 335 s, stage: third stage}
    re-ignition: {tests: 2000, failures: 0, at: 2950 s, stage: upper stage}
  coasts: [{from: 646 s, to: 2950 s}]
  blind: [{from: 1100 s, to: 2700 s}]
  trajectory: trajectory.csv
  fragments:
    motor-casing: {count: 8, mass: 250 kg, area: 4 m2, velocity_spread: 30 m/s, blur: 2 km}
    equipment: {count: 30, mass: 8 kg, area: 0.1 m2, velocity_spread: 60 m/s, blur: 2 km}
  population: world

disposal:
  perigee: 280 km                     # or `least`, to solve for the smallest burn that meets the lifetime limits
  specific_impulse: 220 s
  avoidance:                          # its manoeuvres feed the mission's outages and propellant
    accepted_probability: 1e-5
    sigma: [40 m, 200 m]              # position errors in the encounter plane
    outage: 6 h

requirements:
  standards: [esa-2023, nasa-8719]    # add faa-450 to judge the launch too
  declared:                           # from analyses outside this tool
    explosion_probability: 2e-4
    passivation_probability: 0.97
    released_objects: 0
  limits:                             # your own, on any result key
    impact.no_failure_probability: {min: 0.995}

optimise:                             # what `spacerisk optimise` may change
  vary:
    walls.panel.layers.2.thickness: [0.4 mm, 2 mm]
    walls.tank-shell.layers.0.thickness: [0.8 mm, 3 mm]
    walls.baffle.layers.0.thickness: [0.5 mm, 5 mm]
    walls.battery-case.layers.0.thickness: [0.5 mm, 5 mm]
    walls.power-case.layers.0.thickness: [0.5 mm, 5 mm]
    walls.computer-case.layers.0.thickness: [0.5 mm, 5 mm]
    walls.recorder-case.layers.0.thickness: [0.5 mm, 5 mm]
    walls.radio-case.layers.0.thickness: [0.5 mm, 5 mm]
    walls.wheel-housing.layers.0.thickness: [0.5 mm, 5 mm]
    walls.tracker-case.layers.2.thickness: [0.5 mm, 5 mm]
