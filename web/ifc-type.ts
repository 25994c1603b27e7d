/** A file spells an IFC type in capitals, and people write it with one capital for each word. */

/** The words in the names of IFC's objects and of their types, from IFC2X3 to IFC4X3. */
const WORDS =
  `Accessory Action Activity Actor Actuator Addition Air Alarm Alignment Analysis Anchor Annotation
  Appliance Assembly Asset Audio Bar Beam Bearing Board Boiler Borehole Box Bridge Building Built
  Bundle Burner Cable Caisson Calendar Cant Carrier Case Chamber Chamfer Chiller Chimney Circuit Civil
  Coil Column Common Communications Component Compressor Condenser Condition Conduit Connection
  Construction Context Contract Control Controller Conversion Conveyor Cooled Cooler Cooling Cost
  Course Covering Crew Criterion Curtain Curve Cut Damper Deep Device Discrete Distribution Door Duct
  Earthworks Edge Electric Electrical Element Elemented Energy Engine Equipment Evaporative Evaporator
  Event Exchanger External Facility Fan Fastener Feature Fill Filter Fire Fitting Fixture Flight Flow
  Footing Foundation Furnishing Furniture Gas Generator Geographic Geomodel Geoslice Geotechnical Grid
  Group Heat Heater History Horizontal Humidifier Impact Instrument Interceptor Inventory Isolator
  Item Junction Kerb Labor Lamp Library Life Light Linear Liquid Load Marine Material Mechanical
  Medical Member Mesh Meter Mobile Model Mooring Motor Move Moving Navigation Object Occupant Opening
  Order Outlet Part Pavement Performance Permit Pile Pipe Plan Planar Plate Point Port Positioning
  Procedure Process Product Program Project Projection Protection Protective Proxy Pump Rail Railing
  Railway Ramp Reaction Record Recovery Referent Reinforced Reinforcing Request Resource Result Road
  Roof Rounded Sanitary Schedule Segment Sensor Series Service Shading Sign Signal Silencer Site Slab
  Soil Solar Space Spatial Stack Stair Standard Storage Storey Stratum Structural Structure Style Sub
  Subtraction Suppression Surface Switching System Tank Task Telecommunications Tendon Terminal Time
  To Tower Track Transformer Transport Transportation Treatment Tripping Tube Type Unit Unitary Valve
  Varying Vehicle Vertical Vibration Virtual Visual Voiding Wall Waste Window Work Zone`.split(/\s+/);

const spellings = new Map<string, string>();

/** Gives `IfcWallStandardCase` for `IFCWALLSTANDARDCASE`, and any other text as it is. */
export function asWritten(text: string): string {
  if (!/^IFC[A-Z]{1,60}$/.test(text)) return text;
  if (!spellings.has(text)) spellings.set(text, wordsOf(text.slice(3))?.replace(/^/, 'Ifc') ?? text);
  return spellings.get(text) as string;
}

function wordsOf(capitals: string): string | undefined {
  if (capitals === '') return '';
  // A word comes after those that it starts with, so the longest is tried first.
  for (const word of WORDS.toReversed()) {
    const rest = capitals.startsWith(word.toUpperCase()) ? wordsOf(capitals.slice(word.length)) : undefined;
    if (rest !== undefined) return word + rest;
  }
  return undefined;
}
