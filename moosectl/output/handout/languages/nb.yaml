# Machine-made from en.yaml, and not checked by a native speaker.
marks: {thousands: "\u00a0", decimal: ",", percent: "\u00a0%"}

models:
  moose: &moose
    calf: kalver
    yearling: ungdyr (1½ år)
    female: kyr
    male: okser
    males_per_female: okser per ku før jakt
  moose-ages: *moose
  red-deer:
    calf: kalver
    yearling_female: ungkoller (1½ år)
    yearling_male: spissbukker (1½ år)
    female: koller
    male: bukker
    males_per_female: bukker per kolle før jakt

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
  more_warnings: Les advarslene i den fullstendige rapporten.

  goals: Mål for {year}
  placeholder_goals: Foreløpige mål for {year}
  no_goals: Det er ikke satt mål for bestanden.
  more_goals: "Flere mål i den fullstendige rapporten: {count}."
  goal: Mål
  reached: I normalår
  met: nås
  missed: nås ikke
  wanted_equal: om lag {equal}
  wanted_min: minst {min}
  wanted_max: høyst {max}
  wanted_max_min: "{min} til {max}"
  goal_herd_size: Antall dyr før jakt
  goal_density_after_hunt: Dyr per km² etter jakt
  goal_herd_change: Endring fra dagens bestand på {today} dyr
  goal_seen_per_effort: Sette dyr per jaktinnsats

  quotas: Dyr som skal felles
  last_season: Forrige jakt
  total: I alt
  licences: Tillatelser ved {share} felling
  herd: Bestand før jakt
  last_assumed: Tallene for forrige jakt er ikke hentet fra statistikken.
  more_years: Den fullstendige rapporten viser alle år.
  more_classes: Den fullstendige rapporten viser kvoten for hver kategori.
  more_controls: Planen gjør også andre årlige valg, som står i den fullstendige rapporten.

  chart: Bestand før jakt og felte dyr
  past_herd: Bestand, beregnet
  past_kills: Felt
  planned_herd: Bestand, planlagt
  planned_kills: Kvote
  chart_band: 8 av 10 utfall, uten justering

  odds: Sjanse for å nå alle mål
  how_sure: Hvor sikkert er dette?
  odds_fixed: Hvis kvotene aldri endres
  odds_corrected: Hvis de justeres hvert år
  under: under {share}
  over: over {share}
  no_odds: Sjansene er ikke beregnet. Tallene gjelder normalår, og virkelige år vil avvike.
  few_runs: For få utfall er simulert til å oppgi sjanser.
  spread: Med uendrede kvoter gir 8 av 10 utfall mellom {low} og {high} dyr i {year}.
  collapse: "Risiko for at bestanden da blir så godt som borte: {chance}."
  band: Et mål på ett tall regnes som nådd innenfor {share}.
  true_start: "Målet regnes fra den virkelige bestanden i dag, som kan avvike fra anslaget."
  exact_start: Dagens bestand regnes som nøyaktig kjent, så den virkelige usikkerheten er større.
  exact_count: De årlige tellingene regnes som nøyaktige.

  corrections: Slik justeres kvoten for {year}
  as_planned: Plan
  count: Bestand
  quota: Kvote
  how_to_correct: Anslå bestanden før jakt, og les av kvoten. Endre alle kategorier med samme andel. Gjør tilsvarende i senere år.

  assumptions: Forutsetningene som betyr mest
  if: Med uendrede kvoter, hvis …
  then: "Bestand i {year} (plan: {herd})"
  if_starting_herd: bestanden ved start er {share} mindre enn de antatte {today} dyrene
  if_births: det fødes {share} færre hvert år enn antatt
  if_deaths: "{share} flere dør av naturlige årsaker hvert år enn antatt"
  if_predation: rovdyr tar {share} flere hvert år enn antatt
  if_harvest: "{share} av hvert års kvote ikke tas ut"
  if_parameter: «{title}» er {share} lavere enn antatt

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
