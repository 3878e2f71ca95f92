"""The three models of a case, behind the one interface of `base.Model`. `choice` builds them."""
