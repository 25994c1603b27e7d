const urls = (list = []) => list.map((url) => `<Url>${url}</Url>`).join('');

export const xmlHeader = ({ included = undefined, resources = undefined, spaces = [] } = {}) =>
  [
    '<ISO10303-29><exchange_description/><Exchange_name><name>t</name></Exchange_name>',
    '<exchange_schema><schema_identifier>S</schema_identifier></exchange_schema>',
    `<exchange_population><included_exchange_locations>${urls(included)}</included_exchange_locations>`,
    `<resource_exchange_locations>${urls(resources)}</resource_exchange_locations></exchange_population>`,
    `<exchange_space><urn_identifiers>${spaces.map((name) => `<Urn_name>${name}</Urn_name>`).join('')}</urn_identifiers></exchange_space></ISO10303-29>`,
  ].join('');

/** A Part 29 document of the schema S, whose instances start on line 4. */
export const document = (aim, { arm = '', ...header } = {}) =>
  `<d>\n${xmlHeader(header)}\n<AIM>\n${aim}\n</AIM>\n${arm && `<ARM>${arm}</ARM>`}</d>`;
