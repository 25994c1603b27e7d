/** Work that must not grow faster than what it is given. */
import { copyFileSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkConformance } from '../../../model/operations/check/check.ts';
import { Resolver } from '../../../model/resolve/resolver.ts';
import { localSchemas } from '../../../model/resolve/schema-source.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { defaultSource } from '../../../model/sources/default-source.ts';
import { CORPUS } from '../grow.ts';
import { printRow } from '../measure.ts';
import { modelText, Site, seconds, section } from './site.ts';

const RUNS = 5;

function printGrowth(label: string, few: number, many: number): void {
  printRow(label, seconds(few), seconds(many), (many / few).toFixed(1));
}

export async function linkFiles(parent: string, count = 1000): Promise<void> {
  const folder = mkdtempSync(join(parent, 'links-'));
  copyFileSync(join(CORPUS, 'step/as1/as1-oc-214.stp'), join(folder, 'model.stp'));
  const uris = Array.from({ length: count }, (_, at) => {
    const data = `#2=ACTION_METHOD('',$,'','');
#3=PRODUCT_DEFINITION_PROCESS('job ${at}','',#2,'');
#4=PROCESS_PRODUCT_ASSOCIATION('','',#1,#3);`;
    const path = join(folder, `${at}.stp`);
    writeFileSync(
      path,
      modelText(
        section('REFERENCE', 1, () => '#1=<model.stp#5>;'),
        data,
        'AUTOMOTIVE_DESIGN',
      ),
    );
    return toUrl(path).href;
  });
  const check = async (files: number): Promise<number> => {
    const schemas = localSchemas([join(CORPUS, 'schemas')]);
    const resolver = new Resolver({ source: defaultSource({ offline: true }), schemas });
    const before = process.cpuUsage();
    if (!(await checkConformance(resolver, uris.slice(0, files))).conformance.checked)
      throw new Error('The link files were not checked');
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e3;
  };
  await check(1);
  printGrowth(
    `Conformance of 1 and of ${count.toLocaleString('en')} link files over one model, in processor time`,
    await check(1),
    await check(count),
  );
}

export function backlinks(folder: string): Promise<void> {
  return Site.using(folder, {}, async (site) => {
    const uri = '/admin/parts/at/main/a.stp';
    const part = modelText(
      section('ANCHOR', 1, () => '<a>=#1;'),
      '#1=POINT();',
    );
    const user = modelText(
      section('REFERENCE', 1, () => `#1=<${site.server.url}${uri}#a>;`),
      '#2=USE(#1);',
    );
    await site.push(await site.workTree({ 'a.stp': part }), 'parts');
    await site.push(await site.workTree({ 'b.stp': user }), 'user');
    let users = 1;
    const over = async (count: number): Promise<number> => {
      for (; users < count; users++)
        await site.api('repos/admin/user/forks', site.server.token, { name: `user-${users}` });
      const times: number[] = [];
      for (let run = 0; run < RUNS; run++) {
        const started = performance.now();
        const found = JSON.parse(await site.api(`backlinks?uri=${uri}`)).backlinks.length;
        if (found !== count) throw new Error(`${found} of ${count} backlinks were found`);
        times.push(performance.now() - started);
      }
      return times.sort((a, b) => a - b)[RUNS >> 1] as number;
    };
    printGrowth('Backlinks from 20 and from 200 repositories', await over(20), await over(200));
  });
}
