# Machine-made from en.yaml, and not checked by a native speaker.
language: Norsk
title: Fra jaktdata til avskytingsplan
working: Regner…
lost: Siden har mistet kontakten med moosectl. Start programmet igjen, og åpne det lagrede arbeidet.
failed: Det oppsto en feil i moosectl, så tallene som vises er utdaterte. Programvinduet viser detaljene.
replace: Erstatte filene med samme navn?
start_over: Dette erstatter arbeidet på siden, som ikke er lagret. Fortsette?
remove: Fjern
warnings: Advarsler (på engelsk)

records: Jaktdata
welcome: Legg inn felte og sette dyr for området, og få et forslag til plan som dere kan endre og skrive ut. Ingenting forlater denne maskinen.
which_files: "Bruk eksportene fra Hjorteviltregisteret eller Älgdata slik de lastes ned: felte dyr, sette dyr og, om dere har dem, slaktevekter."
drop: Slipp eksportene her, eller et arbeid dere har lagret.
drop_new: Slipp nye eksporter her for å sammenligne og planlegge på nytt. De erstatter filene nedenfor.
choose: Velg filer
example: Prøv eksempelet
limit: Excel eller CSV. Inntil {files} filer, og {megabytes} MB i alt.
area: Hvilket område?
pool: Legge til et område med samme bestand?
area_hint: Skriv navn eller nummer, og trykk Enter
predators: Hvor mange dyr har rovdyr tatt her i et vanlig år?
prey: De regnes med i alle år, bakover og framover, som {calf} kalver og {female} voksne hunndyr.
more: Flere valg for beregningen
first_year: Første år som brukes
last_year: Siste år som brukes
harvest_rate: Andel av bestanden som felles i året, f.eks. 20 %
species: Art
from_files: Som i filene
as_reported: Regn sprang og avvikende år som reelle
interval: 80 %-intervall
no_herd: Bestanden kunne ikke beregnes fra disse dataene, så det blir ingen plan.
unused: Dette ble ikke brukt (på engelsk)
onward: Videre til mål og kvoter

least: Minst
most: Høyst
calf_share: Andel kalv i kvoten
years: Antall år
goal_year: Målene nås innen
area_km2: Areal, km²
how_goals: Det foreslåtte målet holder bestanden nær dagens. Skriv inn egne.
how_quotas: Skriv over en kvote. Deres egne blir gule, og de andre foreslås på nytt ut fra dem.
clear_quotas: Fjern egne kvoter
add_option: Nytt alternativ
option_name: Navn på alternativet
others: "Den lagrede filen setter også:"
mend: Det blir ingen plan før det merkede feltet er rettet.
grounds: Jaktfelt
how_grounds: "For å fordele kvotene, lim inn to kolonner fra Excel: navn og areal for hvert jaktfelt."
grounds_hint: Nordre; 1200

home: Ta med hjem
print: Skriv ut planen
workbook: Excel-arbeidsbok
report: Fullstendig rapport
save: Lagre arbeidet
first_page: Første side gjelder «{name}».
how_saved: Neste høst slipper dere det lagrede arbeidet her med nye eksporter.
