# ISDF (2008), Annex B, example 12 of the French edition.
# Credit: International Council on Archives (ICA); supplied by the Direction générale du Trésor et
# de la Comptabilité Publique, Côte d'Ivoire. Narrative text is a model-written summary.
functions:
  - identifier: CI / DFDC / 000002
    type: Fonction
    authorised_name: Exécution des dépenses publiques
    parallel_names@ja: 公共支出の執行
    dates: "1963 - ..."
    description: >-
      Payer ce que doivent l'État, ses établissements et les collectivités. La Paierie générale, les
      trésoreries et les agences comptables agissent en dernier, une fois la dépense instruite par
      les services gestionnaires et visée par le contrôle financier.
    history: >-
      Aux agences spécialisées d'avant 1962 succèdent des perceptions et des trésoreries
      particulières (décret 62-457, 14 décembre 1962). Le réseau du Trésor devient ensuite
      départemental (décret 71-639, 1er décembre 1971), puis régional (décret 97-582, 8 octobre
      1997). Depuis le décret 2004-97 (29 janvier 2004), des trésoreries générales coiffent les
      postes principaux et de base.
    legislation:
      - Convention franco-ivoirienne du 31 décembre 1959 (rattachement au Trésor français)
      # Slip kept: the history numbers this decree 62-457.
      - Décret 61-457 du 14 décembre 1962 (organisation du Trésor public)
      # Slip kept: a 1971 number on a decree of 1968.
      - Décret 71-605 du 26 décembre 1968 (Direction générale de la comptabilité et du Trésor)
      - Décret 71-639 du 1er décembre 1971 (trésoreries départementales)
      - Décret 78-683 du 17 août 1978 (direction du Trésor public)
      - Décret 92-115 du 16 mars 1992 (direction générale confirmée, services remaniés)
      - Décret 2004-97 du 29 janvier 2004 (organisation du ministère, trésoreries générales)
      - Décret n° 2006-118 du 7 juin 2006
    institution:
      - >-
        Direction générale du Trésor et de la Comptabilité Publique / Sous-direction de la
        documentation et des archives
    rules:
      - >-
        ISDF – Norme internationale pour la description des fonctions, 1re éd., Conseil
        international des Archives, 2008
    status: Notice validée
    level_of_detail: Notice complète
    maintenance_dates:
      - "2007-04-30"
    language: fre
    script: latn
    sources:
      - Guide du payeur (Direction générale du Trésor et de la Comptabilité Publique)
      # Slip kept: a 2001 number on a decree of 2004.
      - >-
        Décret n° 2001-210 du 4 mai 2004 portant organisation du Ministère de l'Économie et des
        Finances
      - Décret n° 2006-118 du 7 juin 2006
      - www.tresor.gov.ci/ (consulté le 30 avril 2007)
    relationships:
      # Slip kept: undated here, but "1963 - ..." from the other end.
      - relation: Association
        target_name: Recouvrement des recettes
        target_type: Fonction
        description: >-
          Encaisser et payer forment l'essentiel du travail du Trésor ivoirien.
      - relation: performed by
        target_identifier: PGT
        target_name: Côte d'Ivoire. Direction générale du Trésor. Paierie générale du Trésor
        target_type: Corporate body
        description: >-
          Se charge du paiement, avec les autres postes comptables du Trésor.
        dates: "1968 - ..."
      - relation: performed by
        target_identifier: TG
        target_name: Côte d'Ivoire. Direction générale du Trésor. Trésoreries générales
        target_type: Corporate body
        description: >-
          Se charge du paiement, avec les autres postes comptables du Trésor.
        dates: "1968 - ..."
      - relation: documented by
        target_name: Versement de la Paierie Générale du Trésor
        dates: "2005 - 2006"
