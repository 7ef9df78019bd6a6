# Machine-made from en.yaml, and not checked by a native speaker.
language: Svenska
title: Från jaktdata till avskjutningsplan
working: Räknar…
lost: Sidan har tappat kontakten med moosectl. Starta programmet igen och öppna det sparade arbetet.
failed: Ett fel uppstod i moosectl, så siffrorna som visas är inaktuella. Programfönstret visar detaljerna.
replace: Ersätta filerna med samma namn?
start_over: Detta ersätter arbetet på sidan, som inte är sparat. Fortsätta?
remove: Ta bort
warnings: Varningar (på engelska)

records: Jaktdata
welcome: Lägg in områdets avskjutning och observationer, och få ett förslag till plan som ni kan ändra och skriva ut. Inget lämnar den här datorn.
which_files: "Använd exporterna från Älgdata eller Hjorteviltregisteret som de laddas ned: avskjutning, älgobs och, om ni har dem, slaktvikter."
drop: Släpp exporterna här, eller ett arbete som ni har sparat.
drop_new: Släpp nya exporter här för att jämföra och planera om. De ersätter filerna nedan.
choose: Välj filer
example: Prova exemplet
limit: Excel eller CSV. Högst {files} filer och {megabytes} MB totalt.
area: Vilket område?
pool: Lägga till ett område med samma stam?
area_hint: Skriv namn eller nummer och tryck Enter
predators: Hur många djur har rovdjur tagit här ett vanligt år?
prey: De räknas med alla år, bakåt och framåt, som {calf} kalvar och {female} vuxna hondjur.
more: Fler val för beräkningen
first_year: Första år som används
last_year: Sista år som används
harvest_rate: Andel av stammen som fälls per år, t.ex. 20 %
species: Art
from_files: Som i filerna
as_reported: Räkna språng och avvikande år som verkliga
interval: 80 %-intervall
no_herd: Stammen kunde inte beräknas från dessa data, så det blir ingen plan.
unused: Detta användes inte (på engelska)
onward: Vidare till mål och kvoter

least: Minst
most: Högst
calf_share: Andel kalv i kvoten
years: Antal år
goal_year: Målen nås senast
area_km2: Areal, km²
how_goals: Det föreslagna målet håller stammen nära dagens. Skriv in egna.
how_quotas: Skriv över en kvot. Era egna blir gula, och de andra föreslås på nytt utifrån dem.
clear_quotas: Rensa egna kvoter
add_option: Nytt alternativ
option_name: Alternativets namn
others: "Den sparade filen anger också:"
mend: Det blir ingen plan förrän det markerade fältet är rättat.
grounds: Jaktlag
how_grounds: "För att fördela kvoterna, klistra in två kolumner från Excel: namn och areal för varje jaktlag."
grounds_hint: Norra; 1200

home: Ta med hem
print: Skriv ut planen
workbook: Excel-arbetsbok
report: Fullständig rapport
save: Spara arbetet
first_page: Första sidan gäller ”{name}”.
how_saved: Nästa höst släpper ni det sparade arbetet här med nya exporter.
