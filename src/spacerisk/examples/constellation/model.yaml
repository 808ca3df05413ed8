# A constellation of 120 satellites, replenished for 15 years, with its dead satellites and the French rules.
format: 1
name: A small broadband constellation
spacecraft: {mass: 120 kg, cross_section: 1.8 m2}   # one satellite; all values are illustrative
phases:                                             # the life of each satellite
  - name: raising
    start: 2028-01-01
    duration: 60 d
    orbit: {altitude: 450 km, inclination: 53 deg}
    final_orbit: {altitude: 560 km, inclination: 53 deg}
  - {name: service, duration: 5 yr}
components:
  # What re-enters. The titanium tank lands.
  panels: {shape: {box: [60 cm, 40 cm, 1 cm]}, material: al-6061-t6, mass: 2 kg, pieces: 20, role: structure}
  units: {shape: {box: [12 cm, 10 cm, 6 cm], at: [0 m, 0 m, 0.2 m]}, material: al-6061-t6, mass: 0.5 kg, pieces: 152, role: structure}
  tank: {shape: {sphere: {diameter: 25 cm}, at: [0 m, 0 m, -0.3 m]}, material: ti-6al-4v, mass: 4 kg, role: structure}
  # What fails.
  thruster: {failure_rate: 250 FIT}
  computer: {failure_rate: 1200 FIT}
  wheel: {failure_rate: 300 FIT, wear: {weibull: {scale: 14 yr, shape: 3}}}
  payload: {failure_rate: 2000 FIT}
blocks:
  computers: {unit: computer, count: 2, need: 1}
  wheels: {unit: wheel, count: 4, need: 3}
  platform: {all: [thruster, computers, wheels]}
  satellite: {all: [platform, payload]}
reliability:
  top: satellite                    # a satellite serves while this works
  disposal: {needs: [platform]}     # and is dead where it is once this fails
disposal:
  low_thrust: {thrust: 8 mN, altitude: 350 km}
fleet:
  satellites: 120
  spares: 4                         # in the shell, beyond the 120
  replenishment: {span: 15 yr, lead_time: 6 month}
  required_availability: 95 %       # spares, launch rate and lead time are solved for this
  avoided_share: 90 %               # working satellites dodge the dead and the descending
requirements:
  standards: [france]
  limits: {fleet.availability.mean: {min: 95 %}}
  declared: {application_date: 2027-06-01, released_objects: 0}
