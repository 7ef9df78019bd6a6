# Machine-made from en.yaml, and not checked by a native speaker.
marks: {thousands: "\u00a0", decimal: ",", percent: "\u00a0%"}

models:
  moose: &moose
    calf: kalvar
    yearling: fjolingar (1½ år)
    female: kor
    male: tjurar
    males_per_female: tjurar per ko före jakt
  moose-ages: *moose
  red-deer:
    calf: kalvar
    yearling_female: smalhindar (1½ år)
    yearling_male: spetshjortar (1½ år)
    female: hindar
    male: hjortar
    males_per_female: hjortar per hind före jakt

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
  more_warnings: Läs varningarna i den fullständiga rapporten.

  goals: Mål för {year}
  placeholder_goals: Preliminära mål för {year}
  no_goals: Inga mål har satts för stammen.
  more_goals: "Fler mål i den fullständiga rapporten: {count}."
  goal: Mål
  reached: Vid normalår
  met: nås
  missed: nås inte
  wanted_equal: cirka {equal}
  wanted_min: minst {min}
  wanted_max: högst {max}
  wanted_max_min: "{min} till {max}"
  goal_herd_size: Antal djur före jakt
  goal_density_after_hunt: Djur per km² efter jakt
  goal_herd_change: Förändring från dagens stam på {today} djur
  goal_seen_per_effort: Observerade djur per jaktinsats

  quotas: Djur att fälla
  last_season: Förra jakten
  total: Totalt
  licences: Tilldelning om {share} fälls
  herd: Stam före jakt
  last_assumed: Siffrorna för förra jakten kommer inte från statistiken.
  more_years: Den fullständiga rapporten visar alla år.
  more_classes: Den fullständiga rapporten visar kvoten för varje kategori.
  more_controls: Planen gör också andra årliga val, som finns i den fullständiga rapporten.

  chart: Stam före jakt och fällda djur
  past_herd: Stam, beräknad
  past_kills: Fällda
  planned_herd: Stam, planerad
  planned_kills: Kvot
  chart_band: 8 av 10 utfall, utan justering

  odds: Chans att nå alla mål
  how_sure: Hur säkert är detta?
  odds_fixed: Om kvoterna aldrig ändras
  odds_corrected: Om de justeras varje år
  under: under {share}
  over: över {share}
  no_odds: Chanserna är inte beräknade. Siffrorna gäller normalår, och verkliga år kommer att avvika.
  few_runs: För få utfall har simulerats för att ange chanser.
  spread: Med oförändrade kvoter ger 8 av 10 utfall mellan {low} och {high} djur vid planens slut ({year}).
  collapse: "Risk att stammen då nästan försvinner: {chance}."
  band: Ett mål som är ett enda tal räknas som nått inom {share}.
  true_start: "Målet räknas från den verkliga stammen i dag, som kan avvika från skattningen."
  exact_start: Dagens stam antas vara exakt känd, så den verkliga osäkerheten är större.
  exact_count: De årliga inventeringarna antas vara exakta.

  corrections: Så justeras kvoten för {year}
  as_planned: Plan
  count: Stam
  quota: Kvot
  how_to_correct: Uppskatta stammen före jakt och läs av kvoten. Ändra alla kategorier med samma andel. Gör likadant följande år.

  assumptions: Antagandena som betyder mest
  if: Med oförändrade kvoter, om …
  then: "Stam {year} (plan: {herd})"
  if_starting_herd: stammen vid start är {share} mindre än de antagna {today} djuren
  if_births: det föds {share} färre varje år än antaget
  if_deaths: "{share} fler dör av naturliga orsaker varje år än antaget"
  if_predation: rovdjur tar {share} fler varje år än antaget
  if_harvest: "{share} av varje års kvot inte tas ut"
  if_parameter: ”{title}” är {share} lägre än antaget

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
