/** Some AP203 exporters approve, classify and sign all products at once, in lists that differ only in a role. */
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkin, checkout, merge, split } from '../../../model/index.ts';
import { edited, machine, stepExport } from '../../support/designs.ts';
import { changedFiles, filesIn, flattened, reexported, resolver } from '../../support/exports.ts';
import { differenceOf, splitOf, titlesIn } from '../../support/revisions.ts';

const withData = (text, data) => text.replace(/ENDSEC;\nEND-ISO/, (end) => `${data}\n${end}`);
const idsOf = (text, type) => [...text.matchAll(new RegExp(`(#\\d+)=${type}\\(`, 'g'))].map(([, id]) => id);

function approved(design, { isReversed = false, more = '' } = {}) {
  const text = withData(stepExport(design), more);
  const [versions, definitions] = [
    idsOf(text, 'PRODUCT_DEFINITION_FORMATION'),
    idsOf(text, 'PRODUCT_DEFINITION'),
  ];
  const lists = [
    `CC_DESIGN_SECURITY_CLASSIFICATION(#9001,(${versions}))`,
    `CC_DESIGN_APPROVAL(#9003,(#9001,${versions},${definitions}))`,
    `CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#9006,#9007,(${versions},${definitions}))`,
    `CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#9006,#9008,(${versions}))`,
    `CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#9006,#9009,(${versions}))`,
    'CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(#9006,#9010,(#9001))',
  ];
  return withData(
    text,
    `#9000=SECURITY_CLASSIFICATION_LEVEL('unclassified');#9001=SECURITY_CLASSIFICATION('','',#9000);
#9002=APPROVAL_STATUS('approved');#9003=APPROVAL(#9002,'');
#9004=PERSON('1','designer',$,$,$,$);#9005=ORGANIZATION($,'works','');#9006=PERSON_AND_ORGANIZATION(#9004,#9005);
#9007=PERSON_AND_ORGANIZATION_ROLE('creator');#9008=PERSON_AND_ORGANIZATION_ROLE('design_supplier');
#9009=PERSON_AND_ORGANIZATION_ROLE('design_owner');#9010=PERSON_AND_ORGANIZATION_ROLE('classification_officer');
#9011=APPROVAL_ROLE('approver');#9012=APPROVAL_PERSON_ORGANIZATION(#9006,#9003,#9011);
${(isReversed ? lists.reverse() : lists).map((list, at) => `#${9100 + at}=${list};`).join('\n')}`,
  );
}

const longArm = ({ parts }) => Object.assign(parts.arm, { size: [90, 10, 10] });
const movedJoint = ({ uses }) => Object.assign(uses[1], { at: [11, 20, 5] });

describe.each([false, true])('with the lists reversed: %s', (isReversed) => {
  const exported = (...edits) => approved(edited(machine, ...edits), { isReversed });

  test('a new export changes only the files of what was edited', async () => {
    const { changesBy } = await splitOf(exported());
    expect(await changesBy(exported())).toEqual([]);
    expect(await changesBy(reexported(exported()))).toEqual([]);
    expect(await changesBy(exported(longArm))).toEqual(['arm.stp']);
  });

  test('a check-in changes only the file of what was edited', async () => {
    const { output, uri, write } = await splitOf(exported());
    const [before, target] = [filesIn(output), `${uri('out')}#arm`];
    const text = String(Buffer.concat([...(await checkout(resolver(), target)).chunks()]));
    write({ 'same.stp': text, 'renamed.stp': text.replace("PRODUCT('arm','arm'", "PRODUCT('arm','lever'") });
    await checkin(resolver(), uri('same.stp'), target);
    expect(changedFiles(before, filesIn(output))).toEqual([]);
    await checkin(resolver(), uri('renamed.stp'), target);
    expect(changedFiles(before, filesIn(output))).toEqual(['arm.stp']);
  });
});

test('a merge changes only the edited files, and leaves each list whole', async () => {
  const { path, output, write, uri } = await splitOf(approved(machine()));
  const at = (name) => join(path, name);
  for (const [side, edit] of Object.entries({ ours: longArm, theirs: movedJoint })) {
    cpSync(output, at(side), { recursive: true });
    write({ 'side.stp': approved(edited(machine, edit)) });
    await split(resolver(), at('side.stp'), { output: at(side) });
  }
  await merge(resolver(), output, at('ours'), at('theirs'), { output: at('merged') });
  expect(changedFiles(filesIn(output), filesIn(at('merged')))).toEqual(['arm.stp', 'machine.stp']);
  expect(String(await flattened(uri('merged'))).match(/=CC_DESIGN_/g)).toHaveLength(6);
});

describe('diff', () => {
  test('a product that no assembly holds changes none of the others', async () => {
    const spare = stepExport({ title: 'spare', size: [7, 8, 9] });
    const more = spare
      .split(/DATA;|ENDSEC;/)
      .at(-2)
      .replaceAll('#', '#700');
    expect(titlesIn(await differenceOf(approved(machine()), approved(machine(), { more })))).toEqual({
      added: ['spare'],
    });
  });

  test('a list in pieces is the same as the whole', async () => {
    const text = approved(machine());
    const inPieces = text.replace(/#\d+=(\w+\(#9006,#9007),\((.*)\)\);/, (_, start, members) =>
      members
        .split(',')
        .map((member, at) => `#${9200 + at}=${start},(${member}));`)
        .join(''),
    );
    expect(inPieces).not.toBe(text);
    expect(await differenceOf(text, inPieces)).toMatchObject({ same: true });
  });

  test('a change in what the lists say still shows', async () => {
    const text = approved(machine());
    const { products } = await differenceOf(text, text.replace("'approved'", "'withdrawn'"));
    expect(products.changed.map(({ details }) => details)).toMatchObject(
      Array(7).fill([{ before: 'approved', after: 'withdrawn' }]),
    );
    const { others } = await differenceOf(text, text.replace("'approver'", "'checker'"));
    expect(others).toMatchObject([{ details: [{ before: 'approver', after: 'checker' }] }]);
  });
});
