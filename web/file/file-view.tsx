import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import { addressOf, baseName, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { PICTURE_NAME, Picture } from '../components/picture.tsx';
import { ExchangeFile } from './exchange-file.tsx';
import { FileMenu } from './file-menu.tsx';
import { PlaceBar } from './place-bar.tsx';
import { TextPanel } from './text-panel.tsx';

/** Exchange files go by many endings, so it is the other files that are recognised by name. */
const PLAIN_TEXT =
  /(^|\/)(readme|licen[cs]e|\.git\w+)$|(?<!ISO-10303-21)\.(md|txt|csv|tsv|json|js|xml|html?|svg|ya?ml|exp|nc|gcode|pem)$/i;
const NOT_SHOWN = /\.(pdf|docx?|xlsx?|dwg|dxf|stl|jt|sldprt|sldasm)$/i;

interface Props {
  place: RepositoryPath;
  commit: string;
  size: number;
  /** They are shown below the path. */
  notices?: ReactNode;
}

export function FileView({ place, commit, size, notices }: Props) {
  const { hash } = useLocation();
  const address = addressOf(place);
  // Only its content tells Part 29 from other XML.
  const mayBePart29 = !hash && /\.xml$/i.test(place.path);
  const xml = useApi('GET /interface', { uri: address }, { enabled: mayBePart29 });
  const isPart29 =
    mayBePart29 &&
    xml.isSuccess &&
    !xml.data.diagnostics.some(({ code }) => code === 'not-part-21' || code === 'html');
  const [isText, isPicture, isOther] = [PLAIN_TEXT, PICTURE_NAME, NOT_SHOWN].map(
    (pattern) => !hash && !isPart29 && pattern.test(place.path),
  );
  const isModel = !isText && !isPicture && !isOther;
  return (
    <>
      {!isModel && (
        <PlaceBar place={place}>
          <FileMenu place={place} commit={commit} size={size} />
        </PlaceBar>
      )}
      {!isModel && notices}
      {isText && <TextPanel place={place} size={size} />}
      {isPicture && (
        <div className="panel empty">
          <Picture uri={address} base={address} label={baseName(place)} />
        </div>
      )}
      {isOther && <p className="panel empty">A file of this kind is not shown here. Download it.</p>}
      {isModel && <ExchangeFile place={place} commit={commit} size={size} notices={notices} />}
    </>
  );
}
