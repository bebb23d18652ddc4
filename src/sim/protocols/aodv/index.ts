import { defineProtocol, type Node } from '../../network/protocol.js';
import { AodvAgent } from './agent.js';
import type { Message } from './messages.js';
import { complete, schema } from './parameters.js';

export const aodv = defineProtocol({
  name: 'aodv',
  summary: 'Ad hoc On-Demand Distance Vector routing (RFC 3561).',
  get parameters() {
    return schema();
  },
  complete,
  createAgent: (node: Node<Message>, parameters) => new AodvAgent(node, parameters),
});
