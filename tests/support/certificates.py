"""An authority of the tests' own, and what it signs."""

import ssl

import trustme


class Certificates:
    """PEM files: the authority `ca`, and `cert` and `key` for the given hosts."""

    def __init__(self, folder, hosts=("127.0.0.1",)):
        folder.mkdir(parents=True, exist_ok=True)
        self.ca, self.cert, self.key = (folder / name for name in ("ca.crt", "server.crt", "server.key"))
        authority = trustme.CA()
        signed = authority.issue_cert(*hosts)
        authority.cert_pem.write_to_path(self.ca)
        signed.cert_chain_pems[0].write_to_path(self.cert)
        signed.private_key_pem.write_to_path(self.key)

    def server_context(self):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.cert, self.key)
        return context
