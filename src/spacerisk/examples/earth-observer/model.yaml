# An Earth-observation satellite, from launch to re-entry. Its figures are illustrative.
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
  battery-case: {layers: [{material: al-7075-t6, thickness: 1.5 mm}]}
  avionics-case: {layers: [{material: al-6061-t6, thickness: 2 mm}]}
  wheel-housing: {layers: [{material: al-7075-t6, thickness: 1.5 mm}]}
  baffle: {layers: [{material: al-6061-t6, thickness: 1.5 mm}]}

components:                           # each is said once: its place, wall, failure rate and mass
  bus: {shape: {box: [2 m, 1.5 m, 1.5 m]}, wall: panel, role: structure}
  port-wing:
    shape: {plate: [3.2 m, 1.3 m], at: [0 m, -2.7 m, 0 m]}
    wall: wing
    role: structure
  starboard-wing:
    shape: {plate: [3.2 m, 1.3 m], at: [0 m, 2.7 m, 0 m]}
    wall: wing
    role: structure
  tank:
    shape: {sphere: {diameter: 0.6 m}, at: [0.6 m, 0 m, 0 m]}
    wall: tank-shell
  camera:
    shape: {cylinder: {diameter: 0.5 m, length: 1.1 m}, at: [-0.2 m, 0 m, 0.15 m]}
    wall: baffle
  battery-1:
    shape: {box: [0.35 m, 0.2 m, 0.25 m], at: [0.7 m, -0.6 m, 0.5 m]}
    wall: battery-case
  battery-2:
    shape: {box: [0.35 m, 0.2 m, 0.25 m], at: [0.7 m, 0.6 m, 0.5 m]}
    wall: battery-case
  power-unit:
    shape: {box: [0.4 m, 0.2 m, 0.3 m], at: [0 m, -0.6 m, 0.4 m]}
    wall: avionics-case
  computer-1:
    shape: {box: [0.15 m, 0.25 m, 0.25 m], at: [0.75 m, 0.3 m, -0.55 m]}
    wall: avionics-case
  computer-2:
    shape: {box: [0.15 m, 0.25 m, 0.25 m], at: [0.55 m, 0.3 m, -0.55 m]}
    wall: avionics-case
  radio-1:
    shape: {box: [0.25 m, 0.12 m, 0.2 m], at: [-0.7 m, -0.6 m, 0.55 m]}
    wall: avionics-case
  radio-2:
    shape: {box: [0.25 m, 0.12 m, 0.2 m], at: [-0.7 m, 0.6 m, 0.55 m]}
    wall: avionics-case
  wheel-1:
    shape: {cylinder: {diameter: 0.3 m, length: 0.12 m}, at: [-0.75 m, -0.45 m, -0.55 m]}
    wall: wheel-housing
  wheel-2:
    shape: {cylinder: {diameter: 0.3 m, length: 0.12 m}, at: [-0.85 m, 0 m, -0.4 m], rotate: {pitch: 90 deg}}
    wall: wheel-housing
  wheel-3:
    shape: {cylinder: {diameter: 0.3 m, length: 0.12 m}, at: [-0.7 m, 0.6 m, -0.45 m], rotate: {roll: 90 deg}}
    wall: wheel-housing
  wheel-4:
    shape: {cylinder: {diameter: 0.3 m, length: 0.12 m}, at: [-0.2 m, 0.5 m, -0.5 m], rotate: {pitch: 45 deg, roll: 35 deg}}
    wall: wheel-housing
