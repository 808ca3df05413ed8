title: ESA ESSB-ST-U-007 Issue 1 (2023), Space debris mitigation requirements
scope: Numerical limits only, from secondary sources. Revision 1 of October 2025 was not read.
debris: catalogue
clauses:
  - id: "5.2"
    title: Objects released in normal operations
    checked_if: {model.states_released: true}
    unchecked: List them under disposal.released, or declare released_objects as 0.
    max: 0
    counts: Pieces of 1 mm and more. The design is to release none, however short their life.
    cases:
      - {when: {model.releases_nothing: false}, key: disposal.released.count}
      - {key: declared.released_objects}
    grade: C
  - id: 5.3.2.2c
    title: Probability of passivation
    when: {disposal.controlled: false}
    otherwise: A controlled re-entry leaves nothing in orbit to passivate.
    key: declared.passivation_probability
    cases:
      - {when: {disposal.in_geo: true}, min: 0.95, counts: The stricter limit for geostationary orbit.}
      - when: {disposal.crosses_leo: true, disposal.natural_lifetime_yr: {above: 25 yr}}
        min: 0.95
        counts: The stricter limit, since natural decay takes over 25 years.
      - min: 0.9
    grade: B
  - id: 5.3.3.3a
    title: Accepted collision probability per conjunction
    when: {disposal.manoeuvrable: true}
    otherwise: The spacecraft cannot manoeuvre.
    key: disposal.avoidance.accepted_probability
    below: 1e-4
    counts: The limit is strict, so a threshold of exactly 1e-4 misses it.
    grade: B
  - id: 5.3.3.3b
    title: Share of collision risk removed by avoidance
    when: {disposal.manoeuvrable: true, disposal.crosses_leo: true, disposal.collision.density_1cm_per_km3: {above: 1e-7}}
    otherwise: It binds craft that manoeuvre in low orbits with over 1e-7 objects of 1 cm per km³.
    key: disposal.avoidance.removed_share
    min: 0.9
    counts: Of the yearly collision probability with tracked objects.
    grade: B
  - id: 5.4.1.1a
    title: Probability of successful disposal
    when: {disposal.needs_action: true}
    otherwise: No action is planned or needed, so nothing has to work.
    above: 0.9
    key: disposal.success.probability
    counts: Failures, and impacts of debris and meteoroids, from launch to the end of disposal.
    grade: B
  - id: 5.4.1.1b
    title: Disposal reliability in a constellation
    when: {declared.constellation: {min: 2}, disposal.needs_action: true}
    otherwise: It binds constellations of 100 or more, and those whose natural decay takes over 25 years.
    key: disposal.success.without_impacts
    above: 0.95
    counts: Failures alone; no impacts.
    cases:
      - when: {declared.constellation: {min: 100}}
      - when: {disposal.crosses_leo: true, disposal.natural_lifetime_yr: {above: 25 yr}}
    grade: B
  - id: 5.4.2.3a(1)
    title: Lifetime in low orbit
    when: {disposal.crosses_leo: true}
    otherwise: The last orbit stays above 2,000 km.
    below: 5 yr
    cases:
      - when: {disposal.manoeuvrable: true}
        key: disposal.lifetime_yr
        counts: From the end of life.
      - key: disposal.lifetime_from_launch_yr
        counts: From injection, since the spacecraft cannot manoeuvre again and again.
    grade: B
  - id: 5.4.2.3a(2)
    title: Collision probability until re-entry
    when: {disposal.crosses_leo: true}
    otherwise: The last orbit stays above 2,000 km.
    key: disposal.collision.decay.probability_1cm
    below: 1e-3
    counts: Objects of 1 cm and more, from the end of life to re-entry.
    grade: B
  - id: "5.5"
    title: Expected casualties at re-entry
    when: {disposal.crosses_leo: true}
    otherwise: The spacecraft does not re-enter.
    key: disposal.reentry.expected_casualties
    cases:
      - when: {declared.constellation: {min: 100}, disposal.controlled: false}
        below: 1e-6
        counts: The limit for each craft of a large constellation. A screening result.
      - {below: 1e-4, counts: Fragments above 15 J. A screening result.}
    grade: B
  - id: GEO
    title: Clearance of GEO
    when: {disposal.crosses_geo: true, disposal.left_above_leo: true}
    otherwise: The spacecraft is not left near geostationary orbit.
    cases:
      - when: {disposal.geo_100_year_test: true}
        key: disposal.long_term.geo_distance_km
        min: 200 km
        counts: >-
          ISO 24113's rule stands in for this standard's own, which was not read.
          The least distance from the geostationary altitude in 100 years, within 15° of the equator.
      - key: disposal.graveyard.raise_km
        min: {key: disposal.graveyard.required_raise_km}
        counts: >-
          ISO 24113's rule stands in for this standard's own, which was not read.
          The graveyard's height: 235 km + 1000 km × reflectivity × area / mass.
    grade: C
not_checked:
  - {title: Accidental break-up}
  - {title: Trackability}
  - {id: "5.5", title: Casualty risk from released parts, note: Only the spacecraft's own re-entry is flown.}
  - {title: Its own rule on clearing GEO, note: ISO 24113's rule stands in for it.}
  - {title: Rules on design and operations}
