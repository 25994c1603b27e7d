/** Formats that people take for STEP or IFC, told by their first bytes. None of them is read. */

/** This many bytes reach the root element of an XML file that starts with a long comment. */
export const TELLING_BYTES = 4096;

const AS_STEP = 'Export the model as a STEP Part 21 file (.stp).';
const AS_IFC = 'Export the model as an IFC-SPF file (.ifc).';
const AS_EITHER = 'Export the model as STEP (.stp) or IFC (.ifc).';
const UNPACK = 'Unpack it, or pack it again as ZIP or gzip.';
const NO_MODEL = 'Give a STEP, IFC or STEP-NC file.';

/** A sign is tested on the first bytes, read as Latin-1. */
type Format = [sign: { test(head: string): boolean }, name: string, remedy: string];

/** Matches XML in which an element has one of these names, under any prefix. */
function withElement(names: string): RegExp {
  return new RegExp(`^(\xef\xbb\xbf)?\\s*(?=<).*<([\\w.-]+:)?(${names})[\\s>/]`, 's');
}

function startingWith(hex: string): Format[0] {
  const start = Buffer.from(hex, 'hex').toString('latin1');
  return { test: (head) => head.startsWith(start) };
}

/** Its first four bytes differ from file to file. The mark of its first part comes soon after. */
function isSolidWorks(head: string): boolean {
  return /^.{8}00000004.*140006000800/.test(Buffer.from(head.slice(0, 64), 'latin1').toString('hex'));
}

const STL_HEADER_BYTES = 84;
const STL_FACET_BYTES = 50;

/** A binary STL file has no mark, but each of its facets starts with a normal of length 1. */
function isBinaryStl(head: string): boolean {
  const bytes = Buffer.from(head, 'latin1');
  return [0, 1, 2, 3].every((facet) => {
    const start = STL_HEADER_BYTES + facet * STL_FACET_BYTES;
    if (start + STL_FACET_BYTES > bytes.length) return false;
    return Math.abs(Math.hypot(...[0, 4, 8].map((at) => bytes.readFloatLE(start + at))) - 1) < 1e-3;
  });
}

const FORMATS: Format[] = [
  [withElement('ifcXML|Ifc[A-Z]\\w+|uos\\s[^<>]*/ifcXML'), 'ifcXML', AS_IFC],
  [withElement('Uos|DataContainer'), 'AP242 XML (the Domain Model)', AS_STEP],
  [withElement('iso_10303_28\\w*'), 'STEP XML of Part 28', AS_STEP],
  [withElement('Model_3dxml'), '3DXML', AS_STEP],
  [withElement('QIFDocument'), 'QIF', AS_STEP],
  [withElement('COLLADA'), 'COLLADA', AS_EITHER],
  [withElement('gbXML'), 'gbXML', AS_IFC],
  [/^\s*\{.*("ifcxVersion"|"ifcJSON"|"type"\s*:\s*"Ifc)/s, 'IFC in JSON', AS_IFC],
  [/^glTF|^\s*\{.*"(asset|accessors|bufferViews)"\s*:/s, 'glTF', AS_EITHER],
  [/^[^\r\n]{72}[SC][ 0]{6}1/, 'IGES', AS_STEP],
  [/^Version \d+\.\d+ JT/, 'JT', AS_STEP],
  [/^V5_CFV\d/, 'a CATIA file', AS_STEP],
  [/^#UGC:/, 'a Creo file', AS_STEP],
  [/^SPLMSSTR/, 'an NX file', AS_STEP],
  [/^\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ/, 'Parasolid', AS_STEP],
  [/^(ACIS|ASM) BinaryFile|^\d+ \d+ \d+ \d+\s*\n.* (ACIS|ASM) /, 'ACIS', AS_STEP],
  [/^\s*(DBRep_DrawableShape|CASCADE Topology)/, 'an OpenCASCADE BREP file', AS_STEP],
  [/^3D Geometry File Format/, 'a Rhino file', AS_STEP],
  [/^.{0,8}SketchUp Model/s, 'a SketchUp file', AS_IFC],
  [/^AC10\d\d/, 'DWG', AS_EITHER],
  [/^AutoCAD Binary DXF|^ *0\r?\nSECTION/m, 'DXF', AS_EITHER],
  [/^Kaydara FBX/, 'FBX', AS_EITHER],
  [/^#VRML/, 'VRML', AS_EITHER],
  [/^ply\r?\n/, 'PLY', AS_EITHER],
  [
    startingWith('d0cf11e0a1b11ae1'),
    'a compound file, as Inventor, Revit, SolidWorks and Office save',
    NO_MODEL,
  ],
  [{ test: isSolidWorks }, 'a SolidWorks file', AS_STEP],
  [/^%PDF-/, 'a PDF document', NO_MODEL],
  [startingWith('89504e47'), 'a PNG picture', NO_MODEL],
  [startingWith('ffd8ff'), 'a JPEG picture', NO_MODEL],
  [/^PK/, 'a ZIP archive', 'Unpack it and open the model inside.'],
  [startingWith('377abcaf271c'), 'a 7z archive', UNPACK],
  [/^Rar!/, 'a RAR archive', UNPACK],
  [/^.{257}ustar/s, 'a tar archive', UNPACK],
  [/^BZh\d/, 'compressed with bzip2', UNPACK],
  [startingWith('fd377a585a00'), 'compressed with xz', UNPACK],
  [startingWith('28b52ffd'), 'compressed with Zstandard', UNPACK],
  [/^\s*solid\b/i, 'STL', AS_STEP],
  [{ test: isBinaryStl }, 'STL', AS_STEP],
  [/^v( +-?[\d.]+(e[+-]?\d+)?){3}/im, 'Wavefront OBJ', AS_EITHER],
];

export interface OtherFormat {
  /** Names the format, and says what to do about it. */
  message: string;
  /** It is a format for models, and not one for documents, pictures or archives. */
  isModel: boolean;
}

/** The format of a file with these first bytes, if it is a known one. */
export function otherFormat(head: Buffer): OtherFormat | undefined {
  const text = head.toString('latin1', 0, TELLING_BYTES);
  const format = FORMATS.find(([sign]) => sign.test(text));
  if (!format) return undefined;
  const [, name, remedy] = format;
  return {
    message: `This is ${name}, not a Part 21 file. ${remedy}`,
    isModel: [AS_STEP, AS_IFC, AS_EITHER].includes(remedy),
  };
}
