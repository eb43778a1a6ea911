// Runs cases from standard input through the editor's transform and model, for comparison with Go's.
import { text } from "node:stream/consumers";
import { commandOf, flatten } from "./ot/edits.js";
import { Model } from "./ot/model.js";
import { transform } from "./ot/transform.js";

const results = JSON.parse(await text(process.stdin)).map(({ base, earlier, later, merged }) => {
  const [earlierAfter, laterAfter] = transform(flatten(earlier), flatten(later)).map((edits) => edits.map(commandOf));
  const models = [[...base, ...earlier, ...laterAfter], [...base, ...later, ...earlierAfter], merged];
  return { earlierAfter, laterAfter, models: models.map((commands) => JSON.stringify(Model.from(commands).describe())) };
});
process.stdout.write(JSON.stringify(results));
