# The page's own words. The rest are the handout's.
language: English
title: From records to a harvest plan
working: Working…
lost: The page has lost touch with moosectl. Start it again, and open your saved work.
failed: moosectl hit a fault of its own, so the figures shown are out of date. Its window has the details.
replace: Replace the files of the same name?
start_over: This replaces the work on the page, which is not saved. Go on?
remove: Remove
warnings: Warnings

records: Records
welcome: Give your area's kills and sightings, and get a proposed plan that you can change and print. Nothing leaves this computer.
which_files: "Use the exports from Hjorteviltregisteret or Älgdata as you download them: animals shot, animals seen and, if you have them, carcass weights."
drop: Drop the exports here, or work that you have saved.
drop_new: Drop new exports here to compare and plan again. They take the place of the files below.
choose: Choose files
example: Try the example
limit: Excel or CSV. Up to {files} files, and {megabytes} MB in all.
area: Which area?
pool: Add an area that shares the herd?
area_hint: Type a name or a number, and press Enter
predators: How many animals have predators taken here in a usual year?
prey: They count in every year, past and planned, as {calf} calves and {female} adult females.
more: More choices for the estimate
first_year: First year to use
last_year: Last year to use
harvest_rate: Share of the herd shot a year, such as 20%
species: Species
from_files: As in the files
as_reported: Take steps and odd years to be real
interval: 80% interval
no_herd: No herd could be estimated from these records, so there is no plan.
unused: What was not used
onward: On to the goals and quotas

least: At least
most: At most
calf_share: Calves' share of the quota
years: Years in the plan
goal_year: Goals reached by
area_km2: Area, km²
how_goals: The first goal offered keeps the herd near today's. Type your own.
how_quotas: Type over any quota. Yours turn yellow, and the others are proposed again around them.
clear_quotas: Clear my quotas
add_option: Another option
option_name: This option's name
others: "The saved file also sets:"
mend: There is no plan until the marked field is mended.
grounds: Hunting grounds
how_grounds: "To share out the quotas, paste two columns from Excel: each ground's name and its area."
grounds_hint: North; 1200

home: Take it home
print: Print the plan
workbook: Excel workbook
report: Full report
save: Save the work
first_page: The first page is about “{name}”.
how_saved: Next autumn, drop the saved work here with new exports.
