title: NASA-STD-8719.14C (2021), Process for limiting orbital debris
scope: >-
  Numerical limits only, as reprinted in the DAS 3.2 User's Guide; 4.3-2, 4.6-2 and 4.6-3 are from third parties'
  summaries. NASA asks for its own tools in a filing.
debris: ordem-like
clauses:
  - id: 4.3-1a
    title: Lifetime of released debris
    when: &releases {model.releases_nothing: false}
    otherwise: &none_in_leo The model releases nothing of 1 mm or more that crosses low orbit.
    max: 25 yr
    cases:
      - when: &in_leo {model.lists_released: true, disposal.released.crosses_leo: true}
        key: disposal.released.lifetime_yr
        counts: The longest from release, among pieces of 1 mm and more that cross low orbit.
      - when: &unlisted {model.lists_released: false}
        key: declared.released_lifetime_yr
        counts: Pieces of 1 mm and more that cross low orbit.
    grade: A
  - id: 4.3-1b
    title: Object-years of released debris
    when: *releases
    otherwise: *none_in_leo
    below: 100
    cases:
      - when: *in_leo
        key: disposal.released.object_years
        counts: The years that pieces of 1 mm and more spend below 2,000 km, added up.
      - when: *unlisted
        key: declared.released_object_years
        counts: Pieces of 1 mm and more that cross low orbit.
    grade: A
  - id: 4.3-2
    title: Released debris near GEO
    when: *releases
    otherwise: The model releases nothing of 5 mm or more that comes near geostationary orbit.
    key: disposal.released.geo_exit_yr
    max: 25 yr
    counts: The time that pieces of 5 mm and more take to leave GEO ± 200 km, and stay out for 100 years.
    cases:
      - when: {model.lists_released: true, disposal.released.crosses_geo: true}
      - when: {model.lists_released: false, model.nears_geo: true}
    grade: B
  - id: 4.4-1
    title: Probability of explosion
    below: 1e-3
    counts: Deployment and mission; no impacts.
    cases:
      - {when: {model.names_explosion: true}, key: disposal.explosion.probability}
      - {key: declared.explosion_probability}
    grade: A
  - id: 4.5-1
    title: Collision probability with large objects
    key: disposal.collision.whole_life.probability_10cm
    below: 1e-3
    counts: Objects of 10 cm and more, over the whole orbital life, with no credit for avoidance.
    grade: A
  - id: 4.5-2
    title: Probability that an impact prevents disposal
    when: {disposal.needs_action: true}
    otherwise: No action is planned or needed, so no part is critical to disposal.
    key: disposal.success.impact_failure_probability
    below: 0.01
    counts: Debris and meteoroids of all sizes, on the parts that disposal needs.
    grade: A
  - id: 4.6-1
    title: Lifetime in low orbit
    when: {disposal.left_above_leo: false}
    otherwise: The spacecraft is left above 2,000 km.
    key: disposal.lifetime_yr
    max: 25 yr
    counts: From the end of the mission, on the mean solar cycle unless the model states its own.
    grade: A
  - id: 4.6-2
    title: Storage orbit, for 100 years
    when: {disposal.left_above_leo: true, disposal.long_term_reentry: false}
    otherwise: The spacecraft is left to re-enter.
    cases:
      - when: {disposal.orbit.perigee_km: {above: 35786 km}}
        key: disposal.long_term.least_perigee_km
        min: 35986 km
        counts: Above GEO; the least perigee.
      - when: {disposal.long_term.least_perigee_km: {max: 2000 km}}
        key: disposal.long_term.least_perigee_km
        above: 2000 km
        counts: Below GEO; the least perigee.
      - when: {disposal.orbit.eccentricity: {min: 0.1}, disposal.long_term.years_in_zones.gnss_yr: {above: 25 yr}}
        key: disposal.long_term.years_in_zones.gnss_yr
        max: 25 yr
        counts: Eccentric; the time within 300 km of 20,182 km, in 200 years.
      - when: {disposal.orbit.eccentricity: {min: 0.1}}
        key: disposal.long_term.greatest_apogee_km
        below: 35586 km
        counts: Eccentric; the greatest apogee. It stays above 2,000 km, and under 25 years near 20,182 km.
      - when: {disposal.long_term.geo_distance_km: {below: 200 km}}
        key: disposal.long_term.geo_distance_km
        min: 200 km
        counts: Near-circular; the least distance from the geostationary altitude, within 15° of the equator.
      - when: {disposal.long_term.greatest_apogee_km: {below: 11000 km}}
        key: disposal.long_term.least_perigee_km
        above: 2000 km
        counts: Near-circular; the least perigee. It stays clear of the other zones.
      - key: disposal.long_term.gnss_distance_km
        min: 300 km
        counts: Near-circular; the least distance from 20,182 km. It stays clear of low orbit and of GEO.
    grade: B
  - id: 4.6-3
    title: Lifetime of a long-term re-entry
    when: {disposal.long_term_reentry: true}
    otherwise: Disposal is not by a long-term re-entry.
    key: disposal.lifetime_yr
    max: 200 yr
    counts: From the end of the mission.
    grade: B
  - id: 4.6-3-leo
    title: Time in low orbit before a long-term re-entry
    when: {disposal.long_term_reentry: true}
    otherwise: Disposal is not by a long-term re-entry.
    key: disposal.long_term.years_in_zones.leo_yr
    max: 25 yr
    counts: The time that the spacecraft itself spends in the zone.
    grade: B
  - id: 4.6-3-gnss
    title: Time near 20,182 km before a long-term re-entry
    when: {disposal.long_term_reentry: true}
    otherwise: Disposal is not by a long-term re-entry.
    key: disposal.long_term.years_in_zones.gnss_yr
    max: 25 yr
    counts: The time that the spacecraft itself spends in the zone.
    grade: B
  - id: 4.6-3-geo
    title: Time in the GEO zone before a long-term re-entry
    when: {disposal.long_term_reentry: true}
    otherwise: Disposal is not by a long-term re-entry.
    key: disposal.long_term.years_in_zones.geo_yr
    max: 25 yr
    counts: The time that the spacecraft itself spends in the zone.
    grade: B
  - id: 4.6-3-collision
    title: Collision probability before a long-term re-entry
    when: {disposal.long_term_reentry: true}
    otherwise: Disposal is not by a long-term re-entry.
    key: disposal.collision.decay.probability_10cm
    below: 1e-3
    counts: Objects of 10 cm and more, from the end of the mission to re-entry.
    grade: B
  - id: 4.6-4
    title: Probability of successful disposal
    when: {disposal.needs_action: true}
    otherwise: No action is planned or needed, so nothing has to work.
    key: disposal.success.without_impacts
    min: 0.9
    counts: Failures alone. Impacts fall under 4.5-2 (their exclusion here is grade B).
    grade: A
  - id: 4.7-1
    title: Casualty risk at re-entry
    when: {disposal.crosses_leo: true}
    otherwise: The spacecraft does not re-enter.
    key: disposal.reentry.expected_casualties
    below: 1e-4
    counts: >-
      Fragments above 15 J, with no shelter (grade B); if controlled, times the probability that the burn fails.
      A screening result. The alternative of 7 m² for long-term re-entry is not applied.
    grade: A
  - id: 4.7-1b-foreign
    title: Distance of the footprint from foreign land
    when: {disposal.controlled: true}
    otherwise: The re-entry is not controlled.
    min: 370 km
    cases:
      - when: {model.declares_foreign_land: true}
        key: declared.distance_to_foreign_land_km
      - key: disposal.reentry.footprint.distance_to_land_km
        counts: From any land, on coarse maps. State requirements.declared.distance_to_foreign_land if you know better.
    grade: A
  - id: 4.7-1b-us
    title: Distance of the footprint from US land and Antarctic ice
    when: {disposal.controlled: true}
    otherwise: The re-entry is not controlled.
    min: 50 km
    cases:
      - when: {model.declares_us_land: true}
        key: declared.distance_to_us_land_km
      - key: disposal.reentry.footprint.distance_to_land_km
        counts: From any land, on coarse maps. State requirements.declared.distance_to_us_land if you know better.
    grade: A
  - id: GEO
    title: Clearance of GEO, for 100 years
    when: {disposal.crosses_geo: true, disposal.left_above_leo: true, disposal.long_term_reentry: false}
    otherwise: The spacecraft is not stored near geostationary orbit.
    key: disposal.long_term.geo_distance_km
    min: 200 km
    counts: The part of 4.6-2 that guards the GEO zone; the least distance from its altitude, within 15° of the equator.
    grade: B
not_checked:
  - {id: 4.4-2, title: Passivation}
  - {id: "4.4-3, 4.4-4", title: Planned break-ups}
  - {id: 4.8-1, title: Special classes, note: "Tethers, craft under 10 cm, large constellations, proximity operations."}
  - {id: 4.6-2, title: Keeping a storage orbit clear of constellations}
  - {id: 4.6-1, title: Retrieval within 5 years, note: Only natural decay is judged.}
