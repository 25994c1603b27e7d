import type { Measurement } from './contender.ts';
import { grownModels } from './grow.ts';
import { compare, megabytes, printHeading, printRow } from './measure.ts';

const LARGEST_FOR_PEERS = 200e6;

export async function benchReader(folder: string, sizes: number[]): Promise<void> {
  printHeading('Model', 'Instances', 'Full read', 'Peak memory', 'Interface', 'web-ifc', 'ifc-lite scan');
  for await (const { label, path, size } of grownModels(folder, sizes)) {
    const withPeers = size <= LARGEST_FOR_PEERS;
    const names = ['full', 'interface', ...(withPeers ? ['web-ifc', 'ifc-lite'] : [])];
    const [full, interfaceOnly, ...peers] = compare(names, path, withPeers ? 5 : 3) as [
      Measurement,
      Measurement,
      ...Measurement[],
    ];
    const speed = ({ milliseconds }: Measurement): string => `${(size / 1e3 / milliseconds).toFixed(0)} MB/s`;
    printRow(
      label,
      full.count,
      speed(full),
      megabytes(full.peakBytes),
      `${interfaceOnly.milliseconds.toFixed(1)} ms`,
      ...[peers[0], peers[1]].map((peer) =>
        peer
          ? `${speed(peer)} (${(peer.milliseconds / full.milliseconds).toFixed(1)}×), saw ${peer.count}`
          : 'not run',
      ),
    );
  }
}
