// The one guard of REST, events, downloads, GraphQL and subscriptions. A handler that names no role serves nobody.
import {
  createParamDecorator,
  HttpException,
  SetMetadata,
  type CanActivate,
  type CustomDecorator,
  type ExecutionContext,
} from '@nestjs/common';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ROLES, type Role } from '../../platform/tokens.js';
import type { Access } from './access.js';
import type { Caller } from './shapes.js';

export type Audience = Role | 'anyone';

declare module 'fastify' {
  interface FastifyContextConfig {
    public?: boolean;
  }
  interface FastifyRequest {
    /** Set by the guard. */
    caller: Caller;
  }
}

const AUDIENCE = Symbol('audience');

/** The routes that libraries add for the API's docs and the web page's files. */
const PUBLIC_FILES = /^\/(docs(\/.*)?|openapi\.json|\*)$/;

/** The least role that may call a route or a resolver. */
export const Allow = (audience: Audience): CustomDecorator<symbol> => SetMetadata(AUDIENCE, audience);

function requestOf(context: ExecutionContext): FastifyRequest {
  if (context.getType() === 'http') return context.switchToHttp().getRequest();
  return context.getArgByIndex<{ reply: { request: FastifyRequest } }>(2).reply.request;
}

/** Gives a handler its `Caller`. */
export const Who = createParamDecorator((_: unknown, context: ExecutionContext) => requestOf(context).caller);

/** Members change only what they own. */
export function requireOwner({ name, role }: Caller, { owner }: { readonly owner: string }, what: string): void {
  if (role === 'admin' || name === owner) return;
  throw new HttpException(`The ${what} belongs to ${owner}; only its owner or an admin may change it`, 403);
}

export class AccessGuard implements CanActivate {
  constructor(private readonly access: Access) {}

  /** Turns strangers away before their request's body is read, on every route that is not marked public. */
  standAtDoor(fastify: FastifyInstance): void {
    fastify.addHook('onRequest', async (request, reply) => {
      const { config, url } = request.routeOptions;
      if (url === undefined || config.public || PUBLIC_FILES.test(url)) return;
      if (url === '/graphql' && isSocket(request)) await this.access.admitSocket(request, reply);
      else await this.access.admit(request, reply);
    });
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const needed = Reflect.getMetadata(AUDIENCE, context.getHandler()) as Audience | undefined;
    if (needed === undefined) throw new Error(`${context.getHandler().name} names no role`);
    if (needed === 'anyone') return true;
    const request = requestOf(context);
    // A socket outlives the check at the door, so each of its subscriptions is checked and counted anew.
    const caller = (!isSocket(request) && this.access.callerOf(request)) || (await this.access.admit(request));
    if (ROLES.indexOf(caller.role) < ROLES.indexOf(needed)) {
      throw new HttpException(`This needs the role ${needed}, and the token has the role ${caller.role}`, 403);
    }
    request.caller = caller;
    return true;
  }
}

/** Node says so only for a connection that it has handed over as an upgrade; the header alone proves nothing. */
function isSocket({ raw, method, headers }: FastifyRequest): boolean {
  return (
    (raw as { upgrade?: boolean }).upgrade === true &&
    method === 'GET' &&
    headers.upgrade?.toLowerCase() === 'websocket'
  );
}
