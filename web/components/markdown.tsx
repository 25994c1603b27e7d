import ReactMarkdown from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { followable } from '../address.ts';
import { Picture } from './picture.tsx';

/** HTML in the text stays text. `address` is that of the text's file. */
export default function Markdown({ text, address }: { text: string; address: string }) {
  return (
    <div className="prose">
      <ReactMarkdown
        remarkPlugins={[remarkGfm]}
        urlTransform={(uri) => followable(uri, address)?.href}
        components={{
          // The page itself uses h1 and h2, so the text's headings move down.
          h1: 'h3',
          h2: 'h4',
          h3: 'h5',
          h4: 'h6',
          h5: 'h6',
          a: ({ href, children }) =>
            href ? (
              <a href={href} rel="noreferrer nofollow">
                {children}
              </a>
            ) : (
              children
            ),
          img: ({ src = '', alt = '' }) => <Picture uri={src} base={address} label={alt} />,
          input: ({ checked }) => (checked ? '☑' : '☐'),
        }}
      >
        {text}
      </ReactMarkdown>
    </div>
  );
}
