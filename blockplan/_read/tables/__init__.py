"""Tables: the programme, the wishes and the distances."""
