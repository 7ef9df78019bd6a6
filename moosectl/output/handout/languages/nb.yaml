# Machine-made from en.yaml, and not checked by a native speaker.
marks: {thousands: "\u00a0", decimal: ",", percent: "\u00a0%", season: "{}"}

models:
  moose: &moose
    calf: kalv
    yearling: ungdyr (1½ år)
    female: eldre ku
    male: eldre okse
    males_per_female: eldre okse per ku før jakt
    species: Elg
    yearling_female: ku 1½ år
    yearling_male: okse 1½ år
    female_with_yearlings: ku (1½ år og eldre)
    male_with_yearlings: okse (1½ år og eldre)
    meat_kg: slaktevekt i alt
    phrase_goal_seen_females_per_male: Sett ku per okse
    phrase_females_per_male: Sett ku per okse
    phrase_goal_seen_male_share: Andel okser av sette voksne
    phrase_calves_per_female: Sett kalv per ku
    phrase_seen_per_day: Sett elg per jegerdag
    phrase_seen_per_hour: Sett elg per jegertime
  moose-ages: *moose
  red-deer:
    calf: kalver
    yearling_female: ungkoller (1½ år)
    yearling_male: spissbukker (1½ år)
    female: koller
    male: bukker
    males_per_female: bukker per kolle før jakt
    species: Hjort
    female_with_yearlings: koller (1½ år og eldre)
    male_with_yearlings: bukker (1½ år og eldre)
    meat_kg: slaktevekt i alt
    phrase_goal_seen_females_per_male: Sett kolle per bukk
    phrase_females_per_male: Sett kolle per bukk
    phrase_goal_seen_male_share: Andel bukker av sette voksne
    phrase_calves_per_female: Sett kalv per kolle
    phrase_seen_per_day: Sett hjort per jegerdag

phrases:
  title: Avskytingsplan {years}
  year: År
  numbered_year: år {year}

  no_plan: Ingen plan kunne beregnes, så det finnes ingen kvoter å vedta. Den fullstendige rapporten forklarer hvorfor.
  no_plan_infeasible: Ingen plan kan holde reglene og målene som er satt, så det finnes ingen kvoter å vedta. Den fullstendige rapporten forklarer hvorfor.
  doubtful_fit: "Anslaget for bestanden kom med advarsler. Be om å få se dem før dere bestemmer dere."
  placeholders: "Utkast: målene er foreløpige til det er satt et mål for bestandens størrelse. De holder bare bestanden nær dagens nivå."
  not_met: Denne planen når ikke målene innen {year}.
  first_met: De kan tidligst nås i {year}.
  wiped_out: Med denne planen blir bestanden så godt som borte.
  fixed_rule: Kvotene følger en fast regel, og er ikke valgt for å nå noe mål.
  breaks_rules: Planen bryter minst én av reglene som er satt for den.
  herd_lost: På lang sikt dør bestanden ut.
  does_not_last: Målene eller reglene kan ikke holdes etter planperioden.
  chance_short: Det ble ikke funnet noen plan med så god sjanse som ønsket.
  tiny_herd: Bestanden er så liten at tilfeldigheter kan utrydde den.
  almost_all_shot: I minst ett år tas nesten alle dyr i én kategori ut.
  jumps: Kvotene endres brått i minst ett år.
  goals_late: Målene nås senere enn {year}, som var satt for dem.
  more_warnings: Les advarslene i den fullstendige rapporten.

  goals: Mål for {year}
  placeholder_goals: Foreløpige mål for {year}
  no_goals: Det er ikke satt mål for bestanden.
  more_goals: "Flere mål i den fullstendige rapporten: {count}."
  goal: Mål
  today: Nå, anslått
  chance: "Sjanse,"
  corrected: justert årlig
  uncorrected: uten justering
  all_goals: Alle mål samtidig
  likely: Sannsynlig i {year} (8 av 10 utfall)
  reached: I normalår
  met: nås
  missed: nås ikke
  wanted_equal: om lag {equal}
  wanted_min: minst {min}
  wanted_max: høyst {max}
  wanted_max_min: "{min} til {max}"
  goal_herd_size: Antall dyr før jakt
  goal_density_after_hunt: Dyr per km² etter jakt
  goal_winter_per_1000_ha: Vinterbestand per 1000 ha
  goal_herd_change: Endring fra dagens bestand på {today} dyr
  goal_seen_females_per_male: Sett hunndyr per hanndyr
  goal_seen_male_share: Andel hanndyr av sette voksne
  seen_per_unit: Sette dyr per jaktinnsats
  seen_per_day: Sette dyr per jegerdag
  seen_per_hour: Sette dyr per jegertime

  quotas: Dyr som skal felles
  last_season: Forrige jakt
  total: I alt
  licences: Tillatelser ved {share} felling
  herd: Bestand før jakt
  last_assumed: Tallene for forrige jakt er ikke hentet fra statistikken.
  own_quotas: Understrekede kvoter er satt av dere; resten er forslag.
  more_years: Den fullstendige rapporten viser alle år.
  more_classes: Den fullstendige rapporten viser kvoten for hver kategori.
  more_controls: Planen gjør også andre årlige valg, som står i den fullstendige rapporten.

  chart: Bestand før jakt og felte dyr
  past_herd: Bestand, beregnet
  past_kills: Felt
  planned_herd: Bestand, planlagt
  planned_kills: Kvote
  past_seen: Sett
  planned_seen: Ventet
  band_corrected: 8 av 10, justert
  band_uncorrected: 8 av 10, ujustert
  chart_band: 8 av 10 utfall, uten justering

  under: under {share}
  over: over {share}
  no_odds: Sjansene er ikke beregnet. Tallene gjelder normalår, og virkelige år vil avvike.
  few_runs: For få utfall er simulert til å oppgi sjanser.
  collapse: "Risiko for at bestanden da blir så godt som borte: {chance}."
  band: Et mål på ett tall regnes som nådd innenfor {share}.
  true_start: "Målet regnes fra den virkelige bestanden i dag, som kan avvike fra anslaget."
  exact_start: Dagens bestand regnes som nøyaktig kjent, så den virkelige usikkerheten er større.
  exact_count: De årlige tellingene regnes som nøyaktige.
  exact_sightings: Observasjonene regnes å følge bestanden nøyaktig.

  corrections: Slik justeres kvoten for {year}
  as_planned: Plan
  quota_change: Endring i kvoten
  count_then_quota: "Bestand: kvote"
  seen_then_quota: "Sett i {seen}: kvote {year}"
  corrections_by_sightings: Slik justeres neste års kvote. {seen}
  how_to_correct_by_sightings: Finn etter jakta tallet som er nærmest det som ble sett, og les av neste års kvote. Endre alle kategorier med samme andel. Ligger observasjonene utenfor tabellen, lag en ny plan.
  how_to_correct: Anslå bestanden før jakt, og les av kvoten. Endre alle kategorier med samme andel. Gjør tilsvarende i senere år.

  history: Tidligere år
  females_per_male: Sett hunndyr per hanndyr
  calves_per_female: Sett kalv per hunndyr
  counting_changed: Måten observasjonene telles på ble endret i disse årene, så de eldre tallene kan ikke sammenlignes med de nyere.
  calf_weight: Slaktevekt kalv, kg
  last_plan_kills: Forrige plan var å felle {planned} i {years}, og {shot} ble felt.
  last_plan_seen_per_effort: Den ventet {expected} sette dyr per innsats i {year}, og det ble {found}.
  last_plan_herd: Den ventet en bestand på {expected} i {year}, som nå anslås til {found}.

  assumptions: Forutsetningene som betyr mest
  predators: Rovdyr antas å ta {taken} i året.
  no_predators: Tap til rovdyr er ikke regnet med. Kommer det flere rovdyr, må kvotene ned.
  unexplained_loss: Statistikken viser et ytterligere tap på om lag {lost} i året, av ukjent årsak, og planen tar hensyn til slike tap.
  if: Med uendrede kvoter, hvis …
  then: "Bestand i {year} (plan: {herd})"
  if_starting_herd: bestanden ved start er {share} mindre enn de antatte {today} dyrene
  if_births: det fødes {share} færre hvert år enn antatt
  if_deaths: "{share} flere dør av naturlige årsaker hvert år enn antatt"
  if_predation: rovdyr tar {share} flere hvert år enn antatt
  if_harvest: "{share} av hvert års kvote ikke tas ut"
  if_parameter: «{title}» er {share} lavere enn antatt

  options: Alternativene side om side
  options_first_year: Felles i {year}
  options_by_year: Felles hvert år, i alt
  options_whole_plan: Hele planperioden
  options_last_year: I {year}, i normalår
  options_goals: Mål
  options_chance: Sjanse, justert / ujustert
  more_options: Den fullstendige rapporten viser alle {count} alternativer.
  grounds: Fordeling på jaktfelt {years}
  how_grounds: Hvert jaktfelt får sin andel i hele dyr. Det som rundes av ett år, overføres til neste.

  estimates: Bestandstall og sjanser kommer fra en modell, og er ikke bedre enn forutsetningene.
  first_case: Dette er «{case}», det første av {count} alternativer i den fullstendige rapporten.
  made: Laget med moosectl {version} den {date}. Teksten er maskinoversatt.

livestock:
  title: Uttaksplan {years}
  goal_herd_size: Antall dyr i besetningen
  quotas: Dyr som skal tas ut
  last_season: Forrige år
  herd: Besetning
  chart: Besetning og uttak
  past_kills: Tatt ut
  how_to_correct: Tell dyrene, og les av kvoten. Endre alle kategorier med samme andel. Gjør tilsvarende i senere år.
