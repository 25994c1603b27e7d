import { participantsOf } from '../../../storage/catalog/notifications.ts';
import {
  addComment,
  type Proposal,
  proposalsOf,
  updateProposal,
} from '../../../storage/catalog/proposals.ts';
import { requireOpen } from '../../commits/approvals.ts';
import { describeChanges } from '../../commits/describe-changes.ts';
import { requireRepository } from '../../hosted/access.ts';
import { ownAddress } from '../../hosted/resolver.ts';
import { requireCaller } from '../../http/request.ts';
import { COUNT, FLAG, TEXT } from '../../http/route.ts';
import { TAKE } from '../../http/schemas/conflicts.ts';
import { route } from '../../route.ts';
import { notify } from '../../work/notify.ts';
import { ALL, find, isVisible } from './find.ts';
import { baseOf, merge, previewMerge } from './merge.ts';
import { newOverlaps } from './overlaps.ts';
import { checkedPin, commentsWithPins, followPins } from './pins.ts';
import {
  COMMENT_LIST,
  MERGE_PREVIEW,
  MERGED,
  OVERLAPS,
  PIN_LIST,
  PROPOSAL,
  PROPOSAL_DETAIL,
  PROPOSAL_PAGE,
  type ProposalSummary,
} from './responses.ts';
import { describeReviews } from './reviews.ts';

const PAGE = 30;
const SHORT_TEXT = { ...TEXT, maxLength: 10_000, pattern: '^[^\\x00]*$' } as const;
const PIN = {
  type: 'object',
  properties: {
    commit: TEXT,
    model: SHORT_TEXT,
    path: { type: 'array', items: TEXT, minItems: 1 },
    view: SHORT_TEXT,
  },
  required: ['commit', 'model', 'path'],
} as const;

function summary({ number, title, author, state, branch, head, created_at: at }: Proposal): ProposalSummary {
  return { number, title, author, state, branch, head, at };
}

export const proposalRoutes = [
  route(
    {
      id: 'listProposals',
      method: 'get',
      path: ALL,
      summary: "A page of a repository's proposals",
      input: { type: 'object', properties: { state: { enum: ['open', 'merged', 'closed'] }, from: COUNT } },
      responses: { 200: PROPOSAL_PAGE },
    },
    async (context, { state, from = '0' }, { owner, repo }) => {
      const repository = await requireRepository(context, owner, repo, 'read');
      const found = await proposalsOf(
        context.catalog,
        repository.id,
        state ? { state } : {},
        Number(from),
        PAGE + 1,
      );
      const proposals: ProposalSummary[] = [];
      for (const proposal of found.slice(0, PAGE))
        if (await isVisible(context, repository, proposal)) proposals.push(summary(proposal));
      return {
        proposals,
        next: found.length > PAGE ? Number(from) + PAGE : null,
      };
    },
  ),
  route(
    {
      id: 'getProposal',
      method: 'get',
      path: `${ALL}/:id`,
      summary: 'A proposal, with its changes, reviews and comments',
      responses: { 200: PROPOSAL_DETAIL },
    },
    async (context, _, parameters) => {
      const [repository, proposal] = await find(context, parameters, 'read');
      const base =
        proposal.state === 'merged'
          ? (proposal.base ?? undefined)
          : await baseOf(context, repository, proposal);
      const changes = await describeChanges(context.git.objectsFor(repository), base, proposal.head);
      return {
        ...summary(proposal),
        ...(await describeReviews(context.catalog, repository, proposal)),
        changes,
        comments: await commentsWithPins(context.catalog, proposal.id),
      };
    },
  ),
  route(
    {
      id: 'previewMerge',
      method: 'get',
      path: `${ALL}/:id/check`,
      summary: 'What merging would conflict with, break or affect, and the approvals that it needs',
      responses: { 200: MERGE_PREVIEW },
    },
    async (context, _, parameters) => {
      requireCaller(context, 'read');
      const [repository, proposal] = await find(context, parameters, 'read');
      requireOpen(proposal);
      return previewMerge(context, repository, proposal);
    },
  ),
  route(
    {
      id: 'addComment',
      method: 'post',
      path: `${ALL}/:id/comments`,
      summary: 'Comment on a proposal, or on one part of a model in it',
      input: {
        type: 'object',
        properties: { text: SHORT_TEXT, pin: PIN },
        required: ['text'],
      },
      responses: { 201: COMMENT_LIST },
    },
    async (context, { text, pin: asked }, parameters) => {
      const author_id = requireCaller(context).id;
      const [repository, { id, number }] = await find(context, parameters, 'read');
      const pin = asked ? JSON.stringify(await checkedPin(context, repository, asked)) : null;
      await context.catalog.transaction().execute(async (catalog) => {
        const comment = await addComment(catalog, { proposal_id: id, author_id, text, pin });
        const news = { kind: 'comment', proposal: number, comment } as const;
        await notify({ ...context, catalog }, repository, await participantsOf(catalog, id), news);
      });
      return { comments: await commentsWithPins(context.catalog, id) };
    },
  ),
  route(
    {
      id: 'followPins',
      method: 'get',
      path: `${ALL}/:id/pins`,
      summary: "Where the parts that comments are pinned to are in the proposal's latest revision",
      responses: { 200: PIN_LIST },
    },
    async (context, _, parameters) => {
      const [repository, proposal] = await find(context, parameters, 'read');
      return { head: proposal.head, pins: await followPins(context, repository, proposal) };
    },
  ),
  route(
    {
      id: 'findOverlaps',
      method: 'get',
      path: '/overlaps',
      summary: 'The overlaps between solids that model b has and model a has not, or without a all of them',
      input: {
        type: 'object',
        properties: { a: TEXT, b: TEXT, volume: { type: 'string', pattern: '^\\d{1,15}(\\.\\d{1,15})?$' } },
        required: ['b'],
      },
      responses: { 200: OVERLAPS },
    },
    (context, { a, b, volume }) =>
      newOverlaps(
        context,
        a && ownAddress(context, a),
        ownAddress(context, b),
        volume ? Number(volume) : undefined,
      ),
  ),
  route(
    {
      id: 'mergeProposal',
      method: 'post',
      path: `${ALL}/:id/merge`,
      summary: 'Merge a proposal, if its head is still the one that was reviewed',
      input: {
        type: 'object',
        properties: { head: TEXT, allowBroken: FLAG, take: TAKE, target: TEXT },
        required: ['head'],
      },
      responses: { 200: MERGED },
    },
    async (context, { head, allowBroken, take, target }, parameters) => {
      const [repository, proposal] = await find(context, parameters, 'write');
      requireOpen(proposal, head);
      return merge(context, repository, proposal, { allowBroken, take, target });
    },
  ),
  route(
    {
      id: 'closeProposal',
      method: 'post',
      path: `${ALL}/:id/close`,
      summary: "Close a proposal: one's own, or any with write access",
      responses: { 200: PROPOSAL },
    },
    async (context, _, parameters) => {
      const caller = requireCaller(context);
      const [, proposal] = await find(context, parameters, 'read');
      if (proposal.author_id !== caller.id) await find(context, parameters, 'write');
      requireOpen(proposal);
      await updateProposal(context.catalog, proposal.id, { state: 'closed' });
      return summary({ ...proposal, state: 'closed' });
    },
  ),
];
