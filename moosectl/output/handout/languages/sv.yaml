# Machine-made from en.yaml, and not checked by a native speaker.
marks: {thousands: "\u00a0", decimal: ",", percent: "\u00a0%", season: "{}/{:02}"}

models:
  moose: &moose
    calf: kalv
    yearling: fjolingar (1½ år)
    female: äldre ko
    male: äldre tjur
    males_per_female: äldre tjurar per ko före jakt
    species: Älg
    yearling_female: kviga (1½ år)
    yearling_male: tjur (1½ år)
    female_with_yearlings: hondjur
    male_with_yearlings: tjur
    meat_kg: slaktvikt totalt
    phrase_goal_seen_females_per_male: Hondjur per tjur i älgobsen
    phrase_females_per_male: Hondjur per tjur
    phrase_goal_seen_male_share: Tjurandel bland vuxna i älgobsen
    phrase_seen_per_day: Älgobs per jägardag
    phrase_seen_per_hour: Älgobs per mantimme
  moose-ages: *moose
  red-deer:
    calf: kalvar
    yearling_female: smalhindar (1½ år)
    yearling_male: spetshjortar (1½ år)
    female: hindar
    male: hjortar
    males_per_female: hjortar per hind före jakt
    species: Kronhjort
    female_with_yearlings: hindar (1½ år och äldre)
    male_with_yearlings: hjortar (1½ år och äldre)
    meat_kg: slaktvikt totalt
    phrase_goal_seen_females_per_male: Observerade hindar per hjort
    phrase_females_per_male: Hindar per hjort
    phrase_calves_per_female: Kalvar per hind

phrases:
  title: Avskjutningsplan {years}
  year: År
  numbered_year: år {year}

  no_plan: Ingen plan kunde beräknas, så det finns inga kvoter att besluta om. Den fullständiga rapporten förklarar varför.
  no_plan_infeasible: Ingen plan kan hålla de regler och mål som satts, så det finns inga kvoter att besluta om. Den fullständiga rapporten förklarar varför.
  doubtful_fit: "Skattningen av stammen kom med varningar. Be att få se dem innan ni beslutar."
  placeholders: "Utkast: målen är preliminära tills ett mål för stammens storlek har satts. De håller bara stammen nära dagens nivå."
  not_met: Den här planen når inte målen till {year}.
  first_met: De kan tidigast nås {year}.
  wiped_out: Med den här planen försvinner stammen nästan helt.
  fixed_rule: Kvoterna följer en fast regel och är inte valda för att nå något mål.
  breaks_rules: Planen bryter mot minst en av de regler som satts för den.
  herd_lost: På lång sikt dör stammen ut.
  does_not_last: Målen eller reglerna kan inte hållas efter planperioden.
  chance_short: Ingen plan hittades med så god chans som önskat.
  tiny_herd: Stammen är så liten att slumpen kan slå ut den.
  almost_all_shot: Under minst ett år tas nästan alla djur i en kategori ut.
  jumps: Kvoterna ändras kraftigt under minst ett år.
  goals_late: Målen nås senare än {year}, som var satt för dem.
  more_warnings: Läs varningarna i den fullständiga rapporten.

  goals: Mål för {year}
  placeholder_goals: Preliminära mål för {year}
  no_goals: Inga mål har satts för stammen.
  more_goals: "Fler mål i den fullständiga rapporten: {count}."
  goal: Mål
  today: Nu, skattat
  chance: "Chans,"
  corrected: justerat årligen
  uncorrected: utan justering
  all_goals: Alla mål samtidigt
  likely: Troligt {year} (8 av 10 utfall)
  reached: Vid normalår
  met: nås
  missed: nås inte
  wanted_equal: cirka {equal}
  wanted_min: minst {min}
  wanted_max: högst {max}
  wanted_max_min: "{min} till {max}"
  goal_herd_size: Antal djur före jakt
  goal_density_after_hunt: Djur per km² efter jakt
  goal_winter_per_1000_ha: Vinterstam per 1000 ha
  goal_herd_change: Förändring från dagens stam på {today} djur
  goal_seen_females_per_male: Observerade hondjur per handjur
  goal_seen_male_share: Andel handjur av observerade vuxna
  seen_per_unit: Observerade djur per jaktinsats
  seen_per_day: Observerade djur per jägardag
  seen_per_hour: Observerade djur per mantimme

  quotas: Djur att fälla
  last_season: Förra jakten
  total: Totalt
  licences: Tilldelning om {share} fälls
  herd: Stam före jakt
  last_assumed: Siffrorna för förra jakten kommer inte från statistiken.
  own_quotas: Understrukna kvoter har ni satt själva; resten är förslag.
  more_years: Den fullständiga rapporten visar alla år.
  more_classes: Den fullständiga rapporten visar kvoten för varje kategori.
  more_controls: Planen gör också andra årliga val, som finns i den fullständiga rapporten.

  chart: Stam före jakt och fällda djur
  past_herd: Stam, beräknad
  past_kills: Fällda
  planned_herd: Stam, planerad
  planned_kills: Kvot
  past_seen: Observerat
  planned_seen: Väntat
  band_corrected: 8 av 10, justerat
  band_uncorrected: 8 av 10, ojusterat
  chart_band: 8 av 10 utfall, utan justering

  under: under {share}
  over: över {share}
  no_odds: Chanserna är inte beräknade. Siffrorna gäller normalår, och verkliga år kommer att avvika.
  few_runs: För få utfall har simulerats för att ange chanser.
  collapse: "Risk att stammen då nästan försvinner: {chance}."
  band: Ett mål som är ett enda tal räknas som nått inom {share}.
  true_start: "Målet räknas från den verkliga stammen i dag, som kan avvika från skattningen."
  exact_start: Dagens stam antas vara exakt känd, så den verkliga osäkerheten är större.
  exact_count: De årliga inventeringarna antas vara exakta.
  exact_sightings: Observationerna antas följa stammen exakt.

  corrections: Så justeras kvoten för {year}
  as_planned: Plan
  quota_change: Ändring av kvoten
  count_then_quota: "Stam: kvot"
  seen_then_quota: "Obs {seen}: kvot {year}"
  corrections_by_sightings: Så justeras nästa års kvot. {seen}
  how_to_correct_by_sightings: Leta efter jakten upp talet som ligger närmast det observerade och läs av nästa års kvot. Ändra alla kategorier med samma andel. Gör en ny plan om observationerna ligger utanför tabellen.
  how_to_correct: Uppskatta stammen före jakt och läs av kvoten. Ändra alla kategorier med samma andel. Gör likadant följande år.

  history: Tidigare år
  females_per_male: Hondjur per handjur
  calves_per_female: Kalvar per hondjur
  counting_changed: Sättet att räkna observationer ändrades under dessa år, så de äldre talen kan inte jämföras med de nyare.
  calf_weight: Slaktvikt kalv, kg
  last_plan_kills: Förra planen var att fälla {planned} under {years}, och {shot} fälldes.
  last_plan_seen_per_effort: Den räknade med ett obsindex på {expected} år {year}, och det blev {found}.
  last_plan_herd: Den räknade med en stam på {expected} år {year}, som nu skattas till {found}.

  assumptions: Antagandena som betyder mest
  predators: Rovdjur antas ta {taken} om året.
  no_predators: Förluster till rovdjur är inte medräknade. Om fler rovdjur kommer måste kvoterna sänkas.
  unexplained_loss: Statistiken visar en ytterligare förlust på cirka {lost} om året, av okänd orsak, och planen tar hänsyn till sådana förluster.
  if: Med oförändrade kvoter, om …
  then: "Stam {year} (plan: {herd})"
  if_starting_herd: stammen vid start är {share} mindre än de antagna {today} djuren
  if_births: det föds {share} färre varje år än antaget
  if_deaths: "{share} fler dör av naturliga orsaker varje år än antaget"
  if_predation: rovdjur tar {share} fler varje år än antaget
  if_harvest: "{share} av varje års kvot inte tas ut"
  if_parameter: ”{title}” är {share} lägre än antaget

  options: Alternativen sida vid sida
  options_first_year: Att fälla {year}
  options_by_year: Att fälla varje år, totalt
  options_whole_plan: Hela planperioden
  options_last_year: Läget {year}, vid normalår
  options_goals: Mål
  options_chance: Chans, justerat / ojusterat
  more_options: Den fullständiga rapporten visar alla {count} alternativ.
  grounds: Fördelning på jaktlag {years}
  how_grounds: Varje jaktlag får sin andel i hela djur. Det som avrundas ett år förs över till nästa.

  estimates: Stammens storlek och chanserna kommer från en modell och är inte bättre än dess antaganden.
  first_case: Detta är ”{case}”, det första av {count} alternativ i den fullständiga rapporten.
  made: Gjord med moosectl {version} den {date}. Texten är maskinöversatt.

livestock:
  title: Uttagsplan {years}
  goal_herd_size: Antal djur i besättningen
  quotas: Djur att ta ut
  last_season: Förra året
  herd: Besättning
  chart: Besättning och uttag
  past_kills: Uttagna
  how_to_correct: Räkna djuren och läs av kvoten. Ändra alla kategorier med samma andel. Gör likadant följande år.
