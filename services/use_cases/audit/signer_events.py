"""Records that the server made a new signing key in place of a missing one."""

import logging

import sqlalchemy as sa

from services.foundations.store.tables import events
from services.use_cases.audit import key_events, webhook_events
from services.use_cases.audit.chain import Chain
from services.use_cases.audit.signing import Signer, key_file, open_signer
from services.use_cases.context import LOCAL, Service

log = logging.getLogger(__name__)
REPLACED = "signing_key.replaced"
# Commands write these events, perhaps before the first start. Any other event shows that a server has had a key.
_BY_COMMANDS = (key_events.CREATED, key_events.REVOKED, webhook_events.ADDED, webhook_events.REMOVED)
_SERVED = sa.select(events.c.project).where(events.c.action.not_in(_BY_COMMANDS)).distinct().order_by(events.c.project)


def signer_of(service: Service) -> Signer:
    """Makes the key if there is none. Each project that the missing key served gets an event."""
    path = key_file(service.settings)
    if path.exists():
        return Signer(path)
    with service.database.write() as connection:
        chains = [Chain(connection, project) for project in connection.scalars(_SERVED).all()]
        # Asked again under the locks, so that only one of the processes that start together records it.
        is_replaced = bool(chains) and not path.exists()
        signer = open_signer(service.settings)
        if is_replaced:
            log.warning(
                "The signing key %s was missing, so a new one was made. Its id is %s. Restore the old file from a "
                "backup and restart, or give the new public key to your auditors.",
                path.absolute(),
                signer.public.id,
            )
            for chain in chains:
                chain.append(LOCAL.name, REPLACED, {"key_id": signer.public.id})
    return signer
