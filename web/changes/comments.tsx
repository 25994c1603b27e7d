import { useMemo } from 'react';
import { Link, useLocation, useNavigate } from 'react-router';
import type { Changes, Comment, FollowedPin, Pin } from '../../server/api.ts';
import { addressOf } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { withQuery } from '../api/request.ts';
import { ActionForm } from '../components/action.tsx';
import { Panel } from '../components/panel.tsx';
import { QueryLink, useAddressWith, useParameter } from '../components/query-link.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { Time } from '../components/time.tsx';
import { useRepository } from '../repository/frame.tsx';
import { type Marker, queryOf, viewIn } from '../viewer/view-state.ts';
import { useChosenModel } from './changes-view.tsx';
import type { Remarks } from './comparison-view.tsx';

type ProposalName = Record<'owner' | 'repo' | 'id', string>;

/** A comment with the number of its pin, and with where its part is today once that is known. */
export type ShownComment = Comment & { number?: number; followed?: FollowedPin | undefined };

export function useFollowedComments(proposal: ProposalName, comments: Comment[]): ShownComment[] {
  const { data, isError } = useApi('GET /repos/:owner/:repo/proposals/:id/pins', proposal, {
    enabled: comments.some(({ pin }) => pin),
  });
  return useMemo(() => {
    let number = 0;
    return comments.map((comment): ShownComment => {
      if (!comment.pin) return comment;
      const followed = data?.pins.find((each) => each.comment === comment.id);
      return {
        ...comment,
        number: ++number,
        followed: isError ? { comment: comment.id, state: 'unknown' } : followed,
      };
    });
  }, [comments, data, isError]);
}

/** What the 3D comparison shows of the comments. The address says which one is chosen. */
export function useRemarks(proposal: ProposalName, changes: Changes, comments: ShownComment[]): Remarks {
  const [model = '', navigate, addressWith] = [
    useChosenModel(changes)?.path,
    useNavigate(),
    useAddressWith(),
  ];
  const [chosen, { key: visit }] = [useParameter('comment'), useLocation()];
  const here = comments.filter(({ pin }) => pin?.model === model);
  const { pin, followed } = here.find(({ id }) => id === chosen) ?? {};
  const [path, view] = [followed?.part && JSON.stringify(followed.part.path), pin?.view];
  // Each click on a comment's link is a visit, and brings its viewpoint back.
  const focus = useMemo(() => (path ? { paths: [JSON.parse(path)], view } : undefined), [path, view, visit]);
  const onParts = Map.groupBy(
    here.filter((each) => each.followed?.part),
    (each) => JSON.stringify(each.followed?.part?.path),
  );
  const markers = [...onParts].map(([steps, all]): Marker => {
    const { id, number, author, text } = all[0] as ShownComment;
    return {
      path: JSON.parse(steps),
      text: `${number}${all.length > 1 ? '+' : ''}`,
      label: `Comment ${number} by ${author}: ${text}`,
      onClick: () => void navigate(addressWith({ comment: id })),
    };
  });
  return {
    markers,
    focus,
    formFor(side, { title, path: steps }, viewNow) {
      const commit = side === 'after' ? changes.head : (changes.base ?? '');
      const earlier = side === 'after' ? (onParts.get(JSON.stringify(steps)) ?? []) : [];
      return (
        <>
          {earlier.map(({ id, author, text }) => (
            <blockquote key={id} className="comment">
              <strong>{author}</strong> {text}
            </blockquote>
          ))}
          <CommentForm
            key={JSON.stringify(steps)}
            {...{ proposal, label: `Comment on ${title}`, submit: 'Pin the comment' }}
            pin={() => ({ commit, model, path: steps, view: viewNow() || undefined })}
          />
        </>
      );
    },
  };
}

export function Comments({ proposal, comments }: { proposal: ProposalName; comments: ShownComment[] }) {
  return (
    <Panel title="Comments" note="to pin one to a part, click the part in the 3D view">
      <ul className="list">
        {comments.map((comment) => (
          <li key={comment.id}>
            <strong>{comment.author}</strong>
            <span className="quiet">
              <Time at={comment.at} />
            </span>
            {comment.pin && <PinNote {...comment} pin={comment.pin} />}
            <p className="comment">{comment.text}</p>
          </li>
        ))}
      </ul>
      <CommentForm proposal={proposal} label="Your comment" submit="Comment" />
    </Panel>
  );
}

function PinNote({ id, number, pin, followed }: ShownComment & { pin: Pin }) {
  const repository = useRepository();
  const { state, part } = followed ?? {};
  const then = withQuery(
    addressOf({ ...repository, rev: pin.commit, path: pin.model }),
    queryOf({ ...viewIn(new URLSearchParams(pin.view)), selection: pin.path }),
  );
  return (
    <span className="row last">
      <span className="pin-number">{number}</span>
      {part ? (
        <QueryLink changes={{ model: pin.model, comment: id }}>Show {part.title}</QueryLink>
      ) : (
        pin.title
      )}
      {part && part.title !== pin.title && <span className="quiet">It was called {pin.title}.</span>}
      {state === 'gone' && <span className="badge removed">This part is gone</span>}
      {state === 'unknown' && <span className="badge warn">This part could not be followed</span>}
      {state && !part && <Link to={then}>See it as it was</Link>}
    </span>
  );
}

interface FormProps {
  proposal: ProposalName;
  label: string;
  submit: string;
  pin?: () => Omit<Pin, 'title'>;
}

function CommentForm({ proposal, label, submit, pin }: FormProps) {
  return (
    <SignedIn to="comment">
      <ActionForm
        submit={submit}
        failure="The comment was not saved"
        resets
        act={async ({ text = '' }) => {
          await change('POST /repos/:owner/:repo/proposals/:id/comments', {
            ...proposal,
            body: { text, pin: pin?.() },
          });
        }}
      >
        <textarea name="text" aria-label={label} placeholder={label} required rows={3} maxLength={10_000} />
      </ActionForm>
    </SignedIn>
  );
}
