/** Has a release's commands write one of each kind of file that users keep. */
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prismFile } from '../../../examples/prism.ts';
import { INSERT } from '../../../examples/tools.ts';
import { assemblyOf } from '../exports.ts';
import { fileWith } from '../p21-text.ts';

const id = (letter) => `'0${letter.repeat(21)}'`;
const HOUSE = fileWith(`#1=IFCPROJECT(${id('P')},$,'House',$,$,$,$,$,#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#4=IFCBUILDING(${id('B')},$,'Building',$,$,#20,$,$,.ELEMENT.,$,$,$);
#5=IFCBUILDINGSTOREY(${id('G')},$,'Ground',$,$,#20,$,$,.ELEMENT.,0.);
#6=IFCBUILDINGSTOREY(${id('U')},$,'Upper',$,$,#20,$,$,.ELEMENT.,3.);
#7=IFCRELAGGREGATES(${id('A')},$,$,$,#1,(#4));
#8=IFCRELAGGREGATES(${id('C')},$,$,$,#4,(#5,#6));
#9=IFCWALL(${id('W')},$,'Wall',$,$,#20,$,$,$);
#10=IFCSLAB(${id('S')},$,'Slab',$,$,#20,$,$,$);
#11=IFCRELCONTAINEDINSPATIALSTRUCTURE(${id('D')},$,$,$,(#9),#5);
#12=IFCRELCONTAINEDINSPATIALSTRUCTURE(${id('E')},$,$,$,(#10),#6);
#20=IFCLOCALPLACEMENT($,#21);
#21=IFCAXIS2PLACEMENT3D(#22,$,$);
#22=IFCCARTESIANPOINT((0.,0.,0.));`).replace("(('S'))", "(('IFC4'))");

const COMMANDS = [
  'split assembly.stp -o assembly',
  'split house.ifc -o house',
  'expose block-export.stp -o block.stp --tag credentials.stage=manufacturing --tag credentials.status=released',
  'link workplan.stp block.stp --as as-is -o link.stp',
  'link workplan.stp block.stp --as to-be -o signed.stp',
  'lock signed.stp',
  'sign signed.stp --key signer.key --cert signer.pem',
  'pack assembly -o assembly.zip',
];

/** `anchorage` runs the release's command line in a folder. */
export function writeFiles(anchorage, folder) {
  mkdirSync(folder);
  const exports = {
    'assembly.stp': assemblyOf([{ title: 'bolt' }, { title: 'nut', size: 2, at: 5, face: 'seat' }]),
    'house.ifc': HOUSE,
    'block-export.stp': prismFile({ ...INSERT, name: 'block' }),
  };
  for (const [name, text] of Object.entries(exports)) writeFileSync(join(folder, name), text);
  copyFileSync(new URL('../../../examples/workplan.stp', import.meta.url), join(folder, 'workplan.stp'));
  const certify =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 36500 -subj /CN=signer -keyout signer.key -out signer.pem';
  execFileSync('openssl', certify.split(' '), { cwd: folder, stdio: 'pipe' });
  try {
    for (const line of COMMANDS) anchorage(folder, ...line.split(' '));
  } finally {
    rmSync(join(folder, 'signer.key'));
  }
}
