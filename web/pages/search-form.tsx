import { Link, useNavigate } from 'react-router';
import { withQuery } from '../api/request.ts';
import { useParameter } from '../components/query-link.tsx';

const SUGGESTIONS = {
  'Solids released for manufacturing': 'status:released geometry:brep',
  Workplans: 'anchor:executable',
};

export function SearchForm() {
  const q = useParameter('q');
  const navigate = useNavigate();
  return (
    <div className="stack tight">
      <search>
        <form
          className="search"
          action={(fields) => navigate(withQuery('/', { q: String(fields.get('q')).trim() }))}
        >
          <input
            key={q}
            type="search"
            name="q"
            aria-label="Search"
            defaultValue={q}
            maxLength={500}
            placeholder="A part, a material or a repository"
          />
          <button type="submit" className="primary">
            Search
          </button>
        </form>
      </search>
      <p className="row">
        {Object.entries(SUGGESTIONS).map(([label, q]) => (
          <Link key={label} className="badge" to={withQuery('/', { q })}>
            {label}
          </Link>
        ))}
      </p>
    </div>
  );
}
