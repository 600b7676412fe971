// As many hosts as services, each of which has a database, five web servers and a policy.
export const SERVICES = 500;
export const VMS_A_SERVICE = 6;
export const PROVIDER_TYPE = './platform.mjs';

export const databaseOf = (service) => `db${service}`;

const OWN_LOAD = `
    guard (((LAZY db:observed:cpu > (LAZY db:cpu * busy)) || (LAZY db:observed:memory > 7500)) && LAZY db:observed:up);`;

const SUMMED_LOAD = `
    load extends Aggregator { array LAZY web; path LAZY observed:cpu; total extends nsum; }
    guard ((LAZY load:total > (LAZY web:extent * busy)) && LAZY db:observed:up);`;

/** A database doubles its cores when it is busy, up to `mostCores`. It starts with 2. */
export function modelText({ services = SERVICES, aggregates = false, mostCores = 4, cooldown = '1h' } = {}) {
  return `#include "/sf/fleet.sf"

Node extends Host { cpu 16; memory "64GiB"; }

Service extends {
  number sfIndex;
  busy 0.8;
  db extends VM { name ("db" ++ number); cpu 2; memory "8GiB"; protect true; }
  web extends Array {
    prefix ("web" ++ number ++ "-");
    extent 5;
    generator extends VM { cpu 1; memory "4GiB"; dependsOn [db]; }
  }
  apart extends Spread { name ("apart" ++ number); when ((number % 5) == 0); vms [web]; across "rack"; }

  grow extends DynamicPolicyEvaluation {
    name ("grow" ++ number);
    cooldown "${cooldown}";${aggregates ? SUMMED_LOAD : OWN_LOAD}
    eval extends LazyConstraint {
      now LAZY db:cpu;
      next VAR "[1..16]";
      [sfConstraint] -- "next is max(now, min(${mostCores}, now * 2))";
    }
    effects extends ApplyEffects { path LAZY db; key "cpu"; update LAZY eval:next; }
  }
}

sfConfig extends Fleet {
  name "bench";
  platform extends Provider { type "${PROVIDER_TYPE}"; }

  nodes extends Array {
    prefix "h";
    extent ${services};
    generator extends Node {
      labels:rack ("r" ++ (sfIndex % 25));
      labels:disk IF ((sfIndex % 2) == 0) THEN "ssd" ELSE "hdd" FI;
    }
  }
  services extends Array { prefix "s"; extent ${services}; generator extends Service; }

  fastDisks extends Pin { vms [services:s0, services:s1, services:s2]; where:disk "ssd"; }
  fewEach extends Limit { hosts [nodes]; max 12; }
  even extends Balance { threshold 85; sustain "5m"; }
}
`;
}
