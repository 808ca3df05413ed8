title: ISO 24113:2023, Space debris mitigation requirements
scope: Numerical limits only, recalled and not checked against the standard's text.
debris: catalogue
clauses:
  - id: "6.1.1.1"
    title: Objects released in normal operations
    checked_if: {model.states_released: true}
    unchecked: List them under disposal.released, or declare released_objects as 0.
    max: 0
    counts: Pieces of 1 mm and more. The design is to release none, however short their life.
    cases:
      - {when: {model.releases_nothing: false}, key: disposal.released.count}
      - {key: declared.released_objects}
    grade: C
  - id: 6.2.2.1
    title: Probability of accidental break-up
    below: 1e-3
    counts: On-board causes until the end of life; no impacts.
    cases:
      - {when: {model.names_explosion: true}, key: disposal.explosion.probability}
      - {key: declared.explosion_probability}
    grade: C
  - id: 6.3.1.1
    title: Probability of successful disposal
    when: {disposal.needs_action: true}
    otherwise: No action is planned or needed, so nothing has to work.
    min: 0.9
    cases:
      - when: {declared.disposal_counts_impacts: true}
        key: disposal.success.probability
        counts: Failures and impacts, from launch to the end of disposal.
      - key: disposal.success.without_impacts
        counts: >-
          Failures from launch to the end of disposal. Whether impacts count is unconfirmed:
          requirements.declared.disposal_counts_impacts adds them.
    grade: C
  - id: 6.3.2
    title: Clearance of GEO
    when: {disposal.crosses_geo: true, disposal.left_above_leo: true}
    otherwise: The spacecraft is not left near geostationary orbit.
    cases:
      - when: {disposal.geo_100_year_test: true}
        key: disposal.long_term.geo_distance_km
        min: 200 km
        counts: >-
          The least distance from the geostationary altitude in 100 years, within 15° of the equator.
      - key: disposal.graveyard.raise_km
        min: {key: disposal.graveyard.required_raise_km}
        counts: >-
          The graveyard's height: 235 km + 1000 km × reflectivity × area / mass.
    grade: C
  - id: 6.3.2-e
    title: Graveyard eccentricity
    when: {disposal.in_geo: true, disposal.left_above_leo: true}
    otherwise: The spacecraft is not left near geostationary orbit, or stays clear of it for 100 years.
    key: disposal.orbit.eccentricity
    below: 0.003
    cases:
      - when: {disposal.geo_100_year_test: false}
      - when: {disposal.long_term.geo_distance_km: {below: 200 km}}
    grade: C
  - id: 6.3.3.1
    title: Lifetime in low orbit
    when: {disposal.crosses_leo: true}
    otherwise: The last orbit stays above 2,000 km.
    below: 25 yr
    cases:
      - when: {disposal.manoeuvrable: true}
        key: disposal.lifetime_yr
        counts: From the end of the mission.
      - key: disposal.lifetime_from_launch_yr
        counts: From injection, since the spacecraft cannot avoid collisions.
    grade: C
  - id: 6.3.4
    title: Expected casualties at re-entry
    when: {disposal.crosses_leo: true}
    otherwise: The spacecraft does not re-enter.
    key: disposal.reentry.expected_casualties
    below: 1e-4
    counts: Fragments above 15 J. A screening result.
    grade: C
not_checked:
  - {title: Passivation}
  - {title: Rules on design and planning}
