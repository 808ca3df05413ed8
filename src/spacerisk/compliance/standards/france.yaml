title: France, order of 31 March 2011 on technical regulation, amended in 2024
scope: >-
  Numerical limits only. Articles 20 and 44 are as worded in 2011, and their figures may have changed in 2024.
  The transitional rules apply only if requirements.declared.application_date falls within them.
debris: catalogue
clauses:
  - id: "20"
    title: Probability of a victim, launch
    when: {model.has_launch: true}
    otherwise: The model has no launch, which is licensed apart.
    key: launch.casualty_probability
    max: 2e-5
    counts: Failures in flight. The article also counts planned drops of stages, which this figure leaves out.
    grade: A
  - id: 20-drop
    title: Probability of a victim, each planned drop
    when: {model.has_launch: true}
    otherwise: The model has no launch, which is licensed apart.
    key: declared.stage_drop_risk
    max: 1e-7
    grade: A
  - id: "40"
    title: Objects released in normal operations
    checked_if: {model.states_released: true}
    unchecked: List them under disposal.released, or declare released_objects as 0.
    max: 0
    counts: Pieces of 1 mm and more. The design is to release none, however short their life.
    cases:
      - {when: {model.releases_nothing: false}, key: disposal.released.count}
      - {key: declared.released_objects}
    grade: C
  - id: 41-9
    title: Lifetime in low orbit
    when: {model.has_orbit: true, disposal.crosses_leo: true}
    otherwise: The model has no orbit below 2,000 km.
    key: disposal.lifetime_yr
    cases:
      - when: {declared.application_date: &transition {min: 2024-07-01, max: 2026-12-31}, disposal.manoeuvrable: true}
        max: 25 yr
        counts: Transitional rule, as a best effort; from the loss of manoeuvring.
      - when: {declared.application_date: *transition}
        key: disposal.lifetime_from_launch_yr
        max: 25 yr
        counts: Transitional rule, as a best effort; from injection, since the craft cannot manoeuvre.
      - when: {disposal.mission_yr: {below: 1 yr}, disposal.manoeuvrable: true}
        max: 3 yr
        counts: Operations of under a year; from the loss of manoeuvring.
      - when: {disposal.mission_yr: {below: 1 yr}}
        key: disposal.lifetime_from_launch_yr
        max: 3 yr
        counts: Operations of under a year; from injection, since the craft cannot manoeuvre.
      - when: {disposal.manoeuvrable: true}
        max: &thrice {key: disposal.mission_yr, times: 3, cap: 25 yr}
        counts: Three times the operations, up to 25 years; from the loss of manoeuvring.
      - key: disposal.lifetime_from_launch_yr
        max: *thrice
        counts: Three times the operations, up to 25 years; from injection, since the craft cannot manoeuvre.
    grade: A
  - id: 41-12
    title: Probability of successful disposal
    when: {model.has_orbit: true, disposal.needs_action: true}
    otherwise: The model has no orbit, or no action is planned or needed.
    key: disposal.success.without_impacts
    cases:
      - {when: {declared.application_date: *transition}, min: 0.85, counts: Transitional rule (grade A); no impacts.}
      - {min: 0.9, counts: Passivation and manoeuvres; no impacts.}
    grade: C
  - id: "44"
    title: Probability of a victim, re-entry
    when: {model.has_orbit: true, disposal.crosses_leo: true}
    otherwise: The model has no spacecraft that re-enters.
    key: disposal.reentry.casualty_probability
    cases:
      - when: {disposal.controlled: true}
        max: 2e-5
        counts: The uncontrolled risk times the probability that the burn fails. A screening result.
      - {max: 1e-4, counts: "The best-effort limit, where an uncontrolled re-entry is justified. A screening result."}
    grade: A
  - id: 48-1
    title: Probability of successful disposal in a constellation
    when: {model.has_orbit: true, declared.constellation: {min: 10}, disposal.needs_action: true}
    otherwise: It binds constellations of 10 or more that must act to dispose of themselves.
    key: disposal.success.without_impacts
    cases:
      - when: {declared.application_date: *transition}
        above: {key: declared.constellation, times: 0.001, plus: 0.85, cap: 0.9}
        counts: Transitional rule; each satellite.
      - above: {key: declared.constellation, times: 0.001, plus: 0.9, cap: 0.95}
        counts: Each satellite.
    grade: A
  - id: 48-2
    title: Probability of a victim, all re-entries of a mega-constellation
    when: {model.has_orbit: true, declared.constellation: {min: 100}, fleet.reenters: true}
    otherwise: It binds constellations of 100 or more that re-enter.
    key: fleet.casualty_probability
    max: 1e-2
    counts: >-
      Per fleet; every satellite launched, whether it disposes of itself or dies. A screening result. The copy read
      prints the limit as 1E-10-2, and the 100 satellites of a mega-constellation are unconfirmed.
    grade: A
  - id: 48-4
    title: Probability of a collision within a constellation, after disposal
    when: {model.has_orbit: true, declared.constellation: {min: 10}}
    otherwise: It binds constellations of 10 or more.
    key: fleet.within.probability
    below: 1e-3
    counts: >-
      Per fleet, which is the stricter reading; dead and descending satellites until they re-enter, or for 100 years
      in a graveyard.
    grade: A
  - id: GEO
    title: Clearance of GEO
    when: {model.has_orbit: true, disposal.crosses_geo: true, disposal.left_above_leo: true}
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
  - {id: "20", title: Planned drops of stages in the launch's total, note: Each drop is judged alone as declared.}
  - {id: 48-7, title: Longest disposal of a mega-constellation's satellites, note: Its wording was not read.}
  - {title: Its own rule on clearing GEO, note: ISO 24113's rule stands in for it.}
  - {title: Rules on design and operations}
