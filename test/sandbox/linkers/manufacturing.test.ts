import { describe, expect, test } from 'vitest';
import { CUTTER, INSERT } from '../../../examples/tools.ts';
import { expose, inspect } from '../../../model/index.ts';
import { survey } from '../../../model/resolve/survey.ts';
import { runFunction } from '../../../sandbox/calls/run.ts';
import { link } from '../../../sandbox/linkers/link.ts';
import { auditWithLinkers } from '../../../sandbox/linkers/recheck.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith, PART, scripted } from '../../support/folder.ts';
import { toolShop } from '../../support/tools.ts';
import { changed, example, sandbox } from '../../support/workplans.ts';

describe('P21.add', () => {
  async function added(body) {
    const { uri } = folderWith({
      'a.stp': scripted(`function add(part) { ${body} }`, { data: '#7=OWN();' }),
      'part.stp': PART,
    });
    const { file, error } = await runFunction(sandbox, resolver(), {
      uri: uri('a.stp'),
      function: 'add',
      args: [{ model: uri('part.stp') }],
      output: uri('b.stp'),
    });
    return error ?? Buffer.concat(await Array.fromAsync(file)).toString();
  }

  test('makes simple and complex instances, and a reference for each address', async () => {
    const text = await added(
      'this.anchor.made = P21.add({ B: [P21.add("A", "it\'s", [1, 2.5], part.anchor.part, new P21.EID(7))], A: [{ derived: true }, { type: "T", value: true }, part.anchor.part] });',
    );
    expect(text).toContain(
      "<made>=#9;\nENDSEC;\nREFERENCE;\n#10=<part.stp#part>;\nENDSEC;\nDATA;\n#7=OWN();\n#8=A('it''s',(1,2.5),#10,#7);\n#9=(A(*,T(.T.),#10)B(#8));",
    );
  });

  test('takes nothing that would break the file', async () => {
    expect(await added('P21.add("A", new P21.EID(99));')).toContain(
      'names #99, which its file does not have',
    );
    expect(await added('P21.add("A", undefined);')).toContain('cannot hold this undefined');
    await expect(added('P21.add("A();#1=B");')).rejects.toThrow('a keyword');
  });
});

describe('tool assembly', async () => {
  const frame = (z) => [
    [0, 0, z],
    [0, 0, 1],
    [1, 0, 0],
  ];
  const odd = {
    ...INSERT,
    name: 'odd',
    placements: {
      ' mcs_insert': frame(1),
      CSW_2_1: frame(2),
      Cip: frame(3),
      PCS: frame(4),
      pcs: frame(5),
      CSWING: frame(6),
    },
  };
  const { uri, mount } = await toolShop([CUTTER, INSERT, odd, { ...INSERT, name: 'bare', placements: {} }]);
  const systemsOf = async (name) =>
    (await inspect(resolver(), uri(name), { interfaceOnly: true })).anchors
      .map((anchor) => anchor.name)
      .filter((each) => /^[A-Z]/.test(each));

  test('expose names the coordinate systems as the standard does, unless two differ', async () => {
    expect(await systemsOf('cutter.stp')).toEqual(['CSW1_1', 'CSW1_2', 'CSW1_3', 'CSW1_4', 'MCS', 'PCS']);
    expect(await systemsOf('odd.stp')).toEqual(['CIP', 'CSW2_1', 'MCS']);
  });

  test('an assembly offers the seats that are left, and passes an audit', async () => {
    await mount('cutter', 'insert', 'two', { seats: ['CSW1_1', 'CSW1_3'] });
    expect(await systemsOf('two.stp')).toEqual(['CSW1_2', 'CSW1_4', 'MCS', 'PCS']);
    const own = resolver();
    expect(await auditWithLinkers(sandbox, own, await survey(own, uri('two.stp')), [])).toMatchObject({
      ok: true,
    });
  });

  test.each([
    ['insert', 'insert', {}, 'The holder has no seat'],
    ['cutter', 'bare', {}, 'The item has no placement MCS'],
    ['cutter', 'insert-export', {}, 'The item has no shape'],
    ['cutter', 'insert', { seat: ['CSW1_1'] }, 'no option seat'],
    ['cutter', 'insert', { seats: ['CSW9'] }, 'The holder has no placement CSW9'],
    ['cutter', 'insert', { seats: ['CSW1_1', 'CSW1_1'] }, 'named twice'],
  ])('%s refuses %s with %j', async (holder, item, options, reason) => {
    expect((await mount(holder, item, 'no', options)).reason).toContain(reason);
  });
});

describe('machine fit', () => {
  const [PLAN, MILL] = [example('workplan.stp'), example('machine.stp')];
  async function fit(plan, machine = MILL) {
    const { uri } = folderWith({ 'plan.stp': plan, 'mill.stp': machine });
    const args = [{ model: uri('plan.stp') }, { model: uri('mill.stp') }];
    const { bytes, reason } = await link(sandbox, resolver(), {
      linker: 'machine',
      args,
      output: uri('fit.stp'),
    });
    return reason?.split('\n') ?? String(bytes);
  }
  const DEMANDING = changed(PLAN.replace('<tool>=#40;', '<requirements>=#300;'), {
    300: "MACHINE_TOOL_REQUIREMENTS('',12,(#301),(#303),#304,#307,#308,.T.)",
    301: 'MACHINING_CAPABILITY(.TURNING_CAPABILITY.,$,$,#302)',
    302: 'MACHINING_SIZE($,100.,121.,100.)',
    303: "SPINDLE_CAPABILITY('main',2000.,150.)",
    304: 'POSITIONING_CAPABILITY((#305,#306),0.02,0.005)',
    305: "RANGE_OF_MOTION('x',LENGTH_MEASURE(300.))",
    306: "RANGE_OF_MOTION('A',PLANE_ANGLE_MEASURE(90.))",
    307: 'AXIS_CAPABILITY(4,4)',
    308: "MEASURING_CAPABILITY('0.01 mm',$)",
  });

  test('a workplan that fits is linked, and expose finds machines and requirements', async () => {
    expect(await fit(PLAN)).toContain(
      '<executable>=<plan.stp#executable>;\n<machine>=<mill.stp#machine>{steps_without_travel:0};',
    );
    const { uri } = folderWith({ 'plan.stp': DEMANDING, 'mill.stp': MILL });
    for (const [name, anchor] of [
      ['plan.stp', 'requirements'],
      ['mill.stp', 'machine'],
    ])
      expect((await expose(resolver(), uri(name), { output: uri('out.stp') })).text).toContain(
        `<${anchor}>=<${name}#`,
      );
  });

  test('what the steps need is derived', async () => {
    const small = changed(MILL, {
      3: 'MACHINING_CAPABILITY(.BORING_CAPABILITY.,$,$,$)',
      10: "MACHINE_TOOL_ELEMENT('axes',$,$,(#11,#13))",
      11: "LINEAR_AXIS($,'X',-5.,14.5,0.02,0.01,0.1,0.0001,0.05,$,$,$)",
      22: 'SPINDLE_RANGE(2.,100.,1.,6.)',
      30: "MACHINE_TOOL_ELEMENT('no changer',$,$,$)",
    });
    const plan = changed(PLAN, {
      40: "MACHINING_TOOL('T1','endmill',(#110),#41)",
      300: "MACHINING_TOOL('T2','endmill',(#210),#41)",
      301: "MACHINING_TOUCH_PROBING('probe','','','')",
      302: "MACHINING_PROCESS_SEQUENCE_RELATIONSHIP('','',#10,#301,3.)",
    });
    expect(await fit(plan, small)).toEqual([
      'The machine falls short:',
      'Process: it needs milling, and the machine offers boring, drilling.',
      'Travel in X: it needs 20 mm, and the machine has 19.5 mm.',
      'Travel in Y: it needs 20 mm, and the machine has 0 mm.',
      'Axes: it needs 3, and the machine has 2.',
      'Spindle speed: it needs 8000 rev/min, and the machine has 6000 rev/min.',
      'Tool places: it needs 2, and the machine has 1.',
      'Probing: it needs a probe, and the machine has none.',
    ]);
  });

  test('a speed between ranges, a feed, simultaneous axes and requirements without an anchor count too', async () => {
    const awkward = changed(MILL.replace('.METRIC.,3', '.METRIC.,1').replaceAll('0.05,', '0.001,'), {
      22: 'SPINDLE_RANGE(200.,400.,1.,6.)',
    });
    expect((await fit(PLAN, awkward)).slice(1)).toEqual([
      'Simultaneous axes: it needs 2, and the machine has 1.',
      'Spindle speed: it needs 8000 rev/min, and the machine has 12000 to 24000 rev/min.',
      'Feed: it needs 400 mm/min, and the machine has 60 mm/min.',
    ]);
    expect(await fit(DEMANDING.replace('<requirements>=#300;', ''))).toEqual([
      expect.stringContaining('has no anchor requirements'),
    ]);
  });

  test('each stated requirement that is not met is listed', async () => {
    expect((await fit(DEMANDING)).slice(1).map((line) => line.replace(/, and.*/, ''))).toEqual([
      'Process: it needs turning',
      'Travel in Y: it needs 121 mm',
      'Travel in A: it needs 90 degrees',
      'Axes: it needs 4',
      'Simultaneous axes: it needs 4',
      'Accuracy: it allows a repeatability error of 0.005 mm',
      'Spindle speed: it needs 9000 rev/min',
      'Spindle power: it needs 2000 W',
      'Tool places: it needs 12',
      'Probing: it needs a probe',
      'Pallets: it needs a pallet changer',
    ]);
  });

  test('measurements need not have arrived, but what is not understood is refused', async () => {
    expect(await fit(example('closed-loop/workplan.stp'))).toEqual([
      'The machine falls short:',
      expect.stringContaining('9000 rev/min'),
    ]);
    expect(await fit(changed(PLAN, { 135: "LINE('',#151,$)" }))).toEqual([
      expect.stringContaining('cannot be read whole. #135 (LINE)'),
    ]);
    expect(await fit(PLAN, PART)).toEqual([
      expect.stringContaining('must lead to a MACHINE_TOOL_SPECIFICATION'),
    ]);
  });
});
