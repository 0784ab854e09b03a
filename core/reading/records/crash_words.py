"""The words that the headings of ids, counts of crashes and counts of people have in common.

They are in English, French, Spanish, Portuguese, German and Swahili, without accents.
"""

from __future__ import annotations

from collections.abc import Set

from ..headings import words_of


def word_set(text: str) -> frozenset[str]:
    return frozenset(words_of(text))


CRASH = word_set(
    """crash accident acc accdt collision incident occurrence rta rtc accidente siniestro choque
    acidente sinistro ocorrencia unfall ajali አደጋ حادثہ"""
)
CRASHES = word_set(
    """crashes accidents accs collisions incidents rtas rtcs accidentes siniestros choques
    acidentes sinistros ocorrencias unfalle unfaelle አደጋዎች حادثات"""
)
# "Accident No" is an id and "No. of accidents" a count, while the words of HOW_MANY only count.
NUMBER = word_set("no nos n nr num nbr number numero nro nummer namba ቁጥር نمبر")
HOW_MANY = word_set(
    """count cnt total tot sum frequency freq nombre nb nbre cantidad cant quantidade qtd qtde
    anzahl idadi jumla ብዛት تعداد"""
)
LINKS = word_set("of the in de d du des del da do dos das der ya wa")
PERSON = word_set(
    """person persons people casualty casualties victim victims personne personnes victime victimes
    usager usagers persona personas victima victimas pessoa pessoas vitima vitimas personen watu"""
)
ROAD_USER = word_set(
    """driver drivers passenger passengers pedestrian pedestrians ped peds cyclist cyclists rider
    riders motorist motorists motorcyclist motorcyclists occupant occupants other others
    conducteur conducteurs passager passagers pieton pietons conductor conductores pasajero
    pasajeros peaton peatones condutor condutores passageiro passageiros pedestre pedestres"""
)
VEHICLE = word_set("vehicle vehicles veh unit party vehicule vehiculo veiculo fahrzeug")


def other_words(heading: str, known: Set[str]) -> list[str]:
    """What a heading says besides the `known` words."""
    return [word for word in words_of(heading) if word not in known]
