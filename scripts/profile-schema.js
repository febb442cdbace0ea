import { toJsonSchema } from "@valibot/to-json-schema";

/**
 * The JSON Schema of profiles, for editors, from the schema that contap checks them with.
 * @param {import("valibot").GenericSchema} schema
 */
export function profileJsonSchema(schema) {
  return { ...convert(schema), title: "contap profile" };
}

/**
 * @param {import("valibot").GenericSchema} schema
 * @returns {import("@valibot/to-json-schema").JsonSchema}
 */
function convert(schema) {
  return toJsonSchema(schema, {
    typeMode: "input",
    // RegExp objects and bigints, which only code can give, then come out as "anything", and are dropped below.
    errorMode: "ignore",
    overrideSchema({ valibotSchema, jsonSchema }) {
      if ("item" in valibotSchema) {
        const { $schema: _, ...item } = convert(/** @type {typeof schema} */ (valibotSchema.item));
        return { anyOf: [item, { type: "array", items: item }] };
      }
      return jsonSchema.anyOf && { anyOf: jsonSchema.anyOf.filter((choice) => Object.keys(choice).length > 0) };
    },
  });
}
