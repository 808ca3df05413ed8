# Saved with format 1. Never edit this file or its results: later releases must open both as they are.
format: 1
name: A little of every analysis
spacecraft: {mass: 40 kg}
phases:
  - {name: operations, start: 2027-03-01, duration: 2 yr, orbit: {altitude: 500 km, inclination: 97.4 deg}}
environment: {debris: catalogue, meteoroids: grun, min_diameter: 0.1 mm}
impact: {accuracy: 5 %}
walls:
  skin: {layers: [{material: al-6061-t6, thickness: 1.5 mm}]}
components:
  bus: {shape: {box: [0.5 m, 0.4 m, 0.4 m]}, wall: skin, role: structure, mass: 30 kg}
  computer: {shape: {box: [0.1 m, 0.1 m, 0.1 m]}, wall: skin, failure_rate: 900 FIT, uses: {power: 10 W}, mass: 8 kg}
  radio: {failure_rate: 1500 FIT}
  array: {failure_rate: 100 FIT, supplies: {power: 60 W}}
blocks:
  radios: {unit: radio, count: 2, need: 1, spares: standby}
rules:
  - IF computer OR radios THEN silent
reliability: {top: silent}
resources:
  power: {supply: cumulable}
functions:
  report: {needs: [computer, radios], outcomes: {2 min: 0.9}}
mission: {top: report, step: 1 min, deadline: 5 min}
launch:
  duration: 600 s
  modes:
    motor: {equivalent_missions: 500, incidents: 1}
disposal: {}
requirements:
  standards: [fcc]
  limits:
    reliability.survival: {min: 0.9}
